paths:
  /-/stage/package/{name}:
    parameters:
      - $ref: "#/components/parameters/name"
    post:
      tags: [Staging]
      summary: Stage a version
      requestBody: {$ref: "#/components/requestBodies/Document"}
      responses:
        "201": {description: "`stageId`"}
        default: {$ref: "#/components/responses/Error"}
  /-/stage:
    get:
      tags: [Staging]
      summary: The staged versions that the caller may review
      parameters:
        - {name: package, in: query, description: "One name", schema: {type: string}}
        - {name: page, in: query, description: "From 0", schema: {type: string}}
        - {name: perPage, in: query, description: "100 at most", schema: {type: string}}
      responses:
        "200": {description: "`items` and `total`"}
        default: {$ref: "#/components/responses/Error"}
  /-/stage/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string}}
    get:
      tags: [Staging]
      summary: One staged version
      responses:
        "200": {description: "`{id, packageName, version, tag, createdAt, actor, shasum}`"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [Staging]
      summary: Reject it
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/stage/{id}/tarball:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string}}
    get:
      tags: [Staging]
      summary: Its tarball
      responses:
        "200": {description: "The bytes"}
        default: {$ref: "#/components/responses/Error"}
  /-/stage/{id}/approve:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string}}
    post:
      tags: [Staging]
      summary: Publish it
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/npm/v1/keys:
    get:
      tags: [Supply chain]
      summary: This registry's signing keys and the upstreams', expired ones included
      responses:
        "200": {description: "`keys`: `{keyid, keytype, scheme, key, expires}`"}
        default: {$ref: "#/components/responses/Error"}
  /-/admin/keys/rotate:
    post:
      tags: [Admin]
      summary: Sign with a new key from now on
      responses:
        "200": {description: "`keyid`"}
        default: {$ref: "#/components/responses/Error"}
  /-/npm/v1/attestations/{spec}:
    parameters:
      - {name: spec, in: path, required: true, schema: {type: string}}
    get:
      tags: [Supply chain]
      summary: The attestations of NAME@VERSION
      responses:
        "200": {description: "`attestations`: `{predicateType, bundle}`"}
        default: {$ref: "#/components/responses/Error"}
  /-/npm/v1/security/advisories/bulk:
    post:
      tags: [Supply chain]
      summary: Audit an object of versions by name, gzipped or not
      responses:
        "200": {description: "Advisories by name"}
        default: {$ref: "#/components/responses/Error"}
  /-/npm/v1/security/audits:
    post:
      tags: [Supply chain]
      summary: Audit a dependency tree
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                requires: {type: object}
                dependencies: {type: object}
      responses:
        "200": {description: "`actions`, `advisories` and `metadata`"}
        default: {$ref: "#/components/responses/Error"}
  /-/npm/v1/security/audits/quick:
    post:
      tags: [Supply chain]
      summary: Audit a dependency tree during an install
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                requires: {type: object}
                dependencies: {type: object}
      responses:
        "200": {description: "`actions`, `advisories` and `metadata`"}
        default: {$ref: "#/components/responses/Error"}
