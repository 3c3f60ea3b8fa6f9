/** The commands that back up, restore, check and clean a registry. */
package dev.larder.cli.operations;
