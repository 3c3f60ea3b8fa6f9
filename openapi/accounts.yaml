paths:
  /-/user/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string, examples: ["org.couchdb.user:admin"]}}
    put:
      tags: [Accounts]
      summary: Log in by password
      security: [{}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [password]
              properties:
                name: {type: string}
                password: {type: string}
      responses:
        "201": {description: "`token`: the new token"}
        default: {$ref: "#/components/responses/Error"}
  /-/whoami:
    get:
      tags: [Accounts]
      summary: The caller's name
      responses:
        "200": {description: "`username`"}
        default: {$ref: "#/components/responses/Error"}
  /-/user/token/{token}:
    delete:
      tags: [Accounts]
      summary: Log out
      parameters:
        - {name: token, in: path, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/admin/users:
    post:
      tags: [Admin]
      summary: Add a user
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [name, password]
              properties:
                name: {type: string}
                password: {type: string, minLength: 8}
                email: {type: string}
                admin: {type: boolean}
      responses:
        "201": {description: The user}
        default: {$ref: "#/components/responses/Error"}
