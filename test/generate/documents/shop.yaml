# One of everything that a request or a response can be.
openapi: 3.0.3
info: { title: Shop, version: "1" }
servers: [{ url: "https://shop.example.com/v2" }]
security: [{ bearer: [] }]
paths:
  /items:
    get:
      operationId: listItems
      parameters:
        - { name: offset, in: query, schema: { type: integer } }
        - { name: limit, in: query, schema: { type: integer } }
      responses:
        200:
          description: A page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Item" } }
                  meta: { type: object, properties: { total: { type: integer } } }
    post:
      operationId: createItem
      requestBody: { required: true, content: { application/json: { schema: { $ref: "#/components/schemas/Item" } } } }
      responses:
        201: { description: Made., content: { application/json: { schema: { $ref: "#/components/schemas/Item" } } } }
        204: { description: It was there already. }
        409:
          description: Taken.
          content:
            application/json:
              schema: { type: object, required: [holder], properties: { holder: { type: integer } } }
        default:
          { description: Failed., content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } } }
  /items/search:
    post:
      operationId: searchItems
      requestBody:
        content:
          application/json:
            schema: { type: object, properties: { text: { type: string }, page: { type: integer } } }
      responses:
        200: { $ref: "#/components/responses/Words" }
  /orders:
    get:
      operationId: listOrders
      parameters: [{ name: page_token, in: query, schema: { type: string } }]
      responses:
        200:
          description: A page.
          content:
            application/json:
              schema:
                type: object
                properties: { orders: { type: array, items: { type: string } }, next_page_token: { type: string } }
  /styles/{simple}/{label}/{matrix}:
    get:
      operationId: getStyles
      parameters:
        - { name: simple, in: path, required: true, schema: { $ref: "#/components/schemas/Words" } }
        - {
            name: label,
            in: path,
            required: true,
            style: label,
            explode: true,
            schema: { $ref: "#/components/schemas/Words" },
          }
        - {
            name: matrix,
            in: path,
            required: true,
            style: matrix,
            explode: true,
            schema: { $ref: "#/components/schemas/Size" },
          }
        - { name: tag, in: query, schema: { $ref: "#/components/schemas/Words" } }
        - { name: csv, in: query, explode: false, schema: { $ref: "#/components/schemas/Words" } }
        - { name: ssv, in: query, style: spaceDelimited, schema: { $ref: "#/components/schemas/Words" } }
        - { name: pipes, in: query, style: pipeDelimited, schema: { $ref: "#/components/schemas/Words" } }
        - { name: deep, in: query, style: deepObject, schema: { $ref: "#/components/schemas/Size" } }
        - { name: spread, in: query, schema: { $ref: "#/components/schemas/Size" } }
        - { name: json, in: query, content: { application/json: { schema: { $ref: "#/components/schemas/Size" } } } }
        - { name: X-Size, in: header, required: true, explode: true, schema: { $ref: "#/components/schemas/Size" } }
        - { name: visit, in: cookie, schema: { type: string } }
      responses:
        204: { description: Read. }
  /sessions:
    post:
      operationId: logIn
      security: []
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required: [name]
              properties:
                { name: { type: string }, days: { type: integer }, roles: { $ref: "#/components/schemas/Words" } }
            encoding: { roles: { explode: false } }
      responses:
        204: { description: Done. }
  /photos:
    post:
      operationId: addPhotos
      security: [{ key: [], shop: [] }]
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [photos]
              properties:
                photos: { type: array, items: { type: string, format: binary } }
                caption: { type: string }
                size: { $ref: "#/components/schemas/Size" }
      responses:
        200: { $ref: "#/components/responses/Words" }
  /photos/{name}:
    parameters: [{ name: name, in: path, required: true, schema: { type: string } }]
    get:
      operationId: getPhoto
      security: [{ key: [] }]
      responses:
        200: { description: The photo., content: { image/png: { schema: { type: string, format: binary } } } }
    put:
      operationId: putPhoto
      security: [{ basic: [] }, { session: [] }]
      requestBody: { required: true, content: { image/*: {} } }
      responses:
        200: { description: Its size., content: { text/plain: { schema: { type: string } } } }
  /answers:
    post:
      operationId: createAnswer
      requestBody:
        required: true
        content:
          application/json:
            schema:
              { type: object, required: [text], properties: { text: { type: string }, stream: { type: boolean } } }
      responses:
        200:
          description: The answer.
          content:
            application/json: { schema: { type: string } }
            text/event-stream: { schema: { $ref: "#/components/schemas/Size" }, x-stream-end: END }
  /sizes:
    get:
      operationId: watchSizes
      responses:
        200:
          {
            description: One a line.,
            content: { application/x-ndjson: { schema: { $ref: "#/components/schemas/Size" } } },
          }
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer }
    basic: { type: http, scheme: basic }
    key: { type: apiKey, in: header, name: X-Pass }
    shop: { type: apiKey, in: query, name: shop }
    session: { type: apiKey, in: cookie, name: session }
  responses:
    Words: { description: Words., content: { application/json: { schema: { $ref: "#/components/schemas/Words" } } } }
  schemas:
    Words: { type: array, items: { type: string } }
    Size: { type: object, properties: { w: { type: integer }, h: { type: integer } } }
    Error: { type: object, required: [message], properties: { message: { type: string } } }
    Item:
      type: object
      required: [id, name, pin]
      properties:
        id: { type: integer, format: int64, readOnly: true }
        name: { type: string, minLength: 1 }
        pin: { type: string, writeOnly: true }
        parts: { type: array, items: { $ref: "#/components/schemas/Item" } }
