paths:
  /-/package/{name}/visibility:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      tags: [Access]
      summary: Whether a package is public
      responses:
        "200": {description: "`public`"}
        default: {$ref: "#/components/responses/Error"}
  /-/package/{name}/access:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      tags: [Access]
      summary: A package's visibility and two-factor rule
      responses:
        "200": {description: "`access` and `publish_requires_tfa`"}
        default: {$ref: "#/components/responses/Error"}
    post:
      tags: [Access]
      summary: Change them
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                access: {enum: [public, restricted]}
                publish_requires_tfa: {type: boolean}
                automation_token_overrides_tfa: {type: boolean}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/package/{name}/collaborators:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      tags: [Access]
      summary: Owners and granted team members
      responses:
        "200": {description: "`read` or `write` by user"}
        default: {$ref: "#/components/responses/Error"}
  /-/package/{name}/owners:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      tags: [Access]
      summary: The owners
      responses:
        "200": {description: "An array of `{name, username, email}`"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [Access]
      summary: Add an owner
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                user: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/package/{name}/owners/{user}:
    parameters:
      - $ref: "#/components/parameters/name"
      - {name: user, in: path, required: true, schema: {type: string}}
    delete:
      tags: [Access]
      summary: Remove an owner
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/org/{org}/user:
    parameters:
      - {name: org, in: path, required: true, schema: {type: string}}
    get:
      tags: [Access]
      summary: An org's members
      responses:
        "200": {description: "Roles by user"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [Access]
      summary: Add a member, or change a role
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                user: {type: string}
                role: {enum: [developer, admin, owner]}
      responses:
        "200": {description: "`org`, `user` and `role`"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [Access]
      summary: Remove a member, with their teams and ownerships there
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                user: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/org/{org}/package:
    parameters:
      - {name: org, in: path, required: true, schema: {type: string}}
    get:
      tags: [Access]
      summary: The hosted packages of a scope
      responses:
        "200": {description: "`read` or `write` by package"}
        default: {$ref: "#/components/responses/Error"}
  /-/user/{user}/package:
    parameters:
      - {name: user, in: path, required: true, schema: {type: string}}
    get:
      tags: [Access]
      summary: The packages that a user owns or is granted
      responses:
        "200": {description: "`read` or `write` by package"}
        default: {$ref: "#/components/responses/Error"}
  /-/-/package:
    get:
      tags: [Access]
      summary: The packages that the caller owns or is granted, as pnpm asks
      responses:
        "200": {description: "`read` or `write` by package"}
        default: {$ref: "#/components/responses/Error"}
  /-/org/{org}/team:
    parameters:
      - {name: org, in: path, required: true, schema: {type: string}}
    get:
      tags: [Access]
      summary: An org's teams
      parameters:
        - {name: format, in: query, description: "cli gives strings; otherwise objects with a name", schema: {type: string}}
      responses:
        "200": {description: "An array of teams"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [Access]
      summary: Create a team
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                name: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/team/{org}/{team}:
    parameters:
      - {name: org, in: path, required: true, schema: {type: string}}
      - {name: team, in: path, required: true, schema: {type: string}}
    delete:
      tags: [Access]
      summary: Destroy a team
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/team/{org}/{team}/user:
    parameters:
      - {name: org, in: path, required: true, schema: {type: string}}
      - {name: team, in: path, required: true, schema: {type: string}}
    get:
      tags: [Access]
      summary: A team's members
      parameters:
        - {name: format, in: query, description: "cli gives strings; otherwise objects with a name", schema: {type: string}}
      responses:
        "200": {description: "An array of users"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [Access]
      summary: Add a member of the org to a team
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                user: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [Access]
      summary: Remove a member from a team
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                user: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/team/{org}/{team}/package:
    parameters:
      - {name: org, in: path, required: true, schema: {type: string}}
      - {name: team, in: path, required: true, schema: {type: string}}
    get:
      tags: [Access]
      summary: A team's grants
      responses:
        "200": {description: "`read` or `write` by package"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [Access]
      summary: Grant a package to a team
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                package: {type: string}
                permissions: {enum: [read-only, read-write]}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [Access]
      summary: Revoke a grant
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                package: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
  /-/admin/orgs:
    get:
      tags: [Admin]
      summary: List the orgs
      responses:
        "200": {description: "An array of `{name, members, teams}`"}
        default: {$ref: "#/components/responses/Error"}
    post:
      tags: [Admin]
      summary: Create an org, and claim its scope
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                name: {type: string}
                owner: {type: string}
      responses:
        "201": {description: "The org, with the proxied packages now `hidden`"}
        default: {$ref: "#/components/responses/Error"}
  /-/admin/owners/copy:
    post:
      tags: [Admin]
      summary: Make a user an owner of all that another owns
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                from: {type: string}
                to: {type: string}
      responses:
        "200": {description: "`packages`: those that are new to them"}
        default: {$ref: "#/components/responses/Error"}
  /-/_view/starredByUser:
    get:
      tags: [Stars]
      summary: A user's stars, as npm asks
      parameters:
        - {name: key, in: query, description: "The user, in JSON quotes", schema: {type: string}}
      responses:
        "200": {description: "`rows`, each with a package as its `value`"}
        default: {$ref: "#/components/responses/Error"}
  /-/user/{user}/stars:
    parameters:
      - {name: user, in: path, required: true, schema: {type: string}}
    get:
      tags: [Stars]
      summary: A user's stars, as pnpm asks
      responses:
        "200": {description: "An array of names"}
        default: {$ref: "#/components/responses/Error"}
  /-/user/v1/star:
    get:
      tags: [Stars]
      summary: The caller's stars
      responses:
        "200": {description: "An array of names"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [Stars]
      summary: Star a package
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                package: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [Stars]
      summary: Take a star back
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                package: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Ok"}
        default: {$ref: "#/components/responses/Error"}
