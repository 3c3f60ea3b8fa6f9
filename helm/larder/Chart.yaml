apiVersion: v2
name: larder
description: A private npm registry that a team hosts itself
type: application
version: 0.1.0
appVersion: "0.1.0"
