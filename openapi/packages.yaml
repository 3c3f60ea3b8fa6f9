paths:
  /{name}:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      tags: [Packages]
      summary: A package's document, fetched from an upstream if need be
      description: Takes If-None-Match and gzip. The abbreviated form is sent only when Accept names it.
      parameters:
        - {name: write, in: query, description: Always gives the full form, schema: {type: boolean}}
      responses:
        "200":
          description: The document
          content:
            application/json: {schema: {$ref: "#/components/schemas/Document"}}
            application/vnd.npm.install-v1+json: {schema: {$ref: "#/components/schemas/Document"}}
        "304": {description: Unchanged}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [Packages]
      summary: Publish a version, change deprecations, or star
      description: >-
        With a tarball in _attachments it publishes the one entry of versions. Without one it takes
        the deprecated fields of an echoed document. With only users, it sets the caller's star.
      requestBody: {$ref: "#/components/requestBodies/Document"}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        "201": {description: Published and durable}
        default: {$ref: "#/components/responses/Error"}
  /{name}/{selector}:
    get:
      tags: [Packages]
      summary: One version's manifest
      parameters:
        - $ref: "#/components/parameters/name"
        - {name: selector, in: path, required: true, description: "A version, tag or range", schema: {type: string}}
      responses:
        "200":
          description: The manifest
          content:
            application/json: {schema: {$ref: "#/components/schemas/Manifest"}}
        default: {$ref: "#/components/responses/Error"}
  /{name}/-/{file}:
    get:
      tags: [Packages]
      summary: A tarball, as it was received
      description: Takes HEAD, If-None-Match and a single Range.
      parameters:
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/file"
      responses:
        "200":
          description: The bytes
          content:
            application/octet-stream: {}
        "206": {description: The range that was asked for}
        default: {$ref: "#/components/responses/Error"}
  /{name}/-rev/{rev}:
    parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/rev"
    put:
      tags: [Packages]
      summary: Unpublish the versions that an echoed document leaves out, or set its maintainers
      requestBody: {$ref: "#/components/requestBodies/Document"}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [Packages]
      summary: Unpublish every version
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /{name}/-/{file}/-rev/{rev}:
    delete:
      tags: [Packages]
      summary: Unpublish one version
      parameters:
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/file"
        - $ref: "#/components/parameters/rev"
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/package/{name}/dist-tags:
    get:
      tags: [Packages]
      summary: A package's tags
      parameters:
        - $ref: "#/components/parameters/name"
      responses:
        "200":
          description: Versions by tag
          content:
            application/json: {schema: {$ref: "#/components/schemas/Tags"}}
        default: {$ref: "#/components/responses/Error"}
  /-/package/{name}/dist-tags/{tag}:
    parameters:
      - $ref: "#/components/parameters/name"
      - {name: tag, in: path, required: true, schema: {type: string}}
    put:
      tags: [Packages]
      summary: Point a tag at a version
      requestBody:
        content:
          application/json: {schema: {type: string, examples: ["1.0.0"]}}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [Packages]
      summary: Remove a tag other than latest
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
components:
  parameters:
    file: {name: file, in: path, required: true, schema: {type: string, examples: [ui-1.0.0.tgz]}}
    rev: {name: rev, in: path, required: true, description: A stale one gets 409, schema: {type: string}}
  requestBodies:
    Document:
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Document"
              - properties:
                  access: {enum: [public, restricted, null]}
                  _attachments:
                    description: The tarball in base64, and optionally NAME.sigstore as JSON text
                    additionalProperties:
                      properties:
                        data: {type: string}
                        length: {type: integer}
  schemas:
    Tags:
      type: object
      additionalProperties: {type: string}
    Manifest:
      type: object
      description: A package.json, with every field kept
      properties:
        name: {type: string}
        version: {type: string}
        deprecated: {type: string}
        dist:
          type: object
          properties:
            tarball: {type: string, format: uri}
            integrity: {type: string}
            shasum: {type: string}
    Document:
      type: object
      properties:
        _rev: {type: string}
        name: {type: string}
        dist-tags: {$ref: "#/components/schemas/Tags"}
        versions:
          type: object
          additionalProperties: {$ref: "#/components/schemas/Manifest"}
        time:
          type: object
          additionalProperties: {type: string, format: date-time}
