# Names, texts and schemas that a generator may trip over.
openapi: 3.1.0
info: { title: "Odd */ 'API'\nthrow 1", version: "1" }
paths:
  /:
    get: { responses: { 200: { description: Nothing said. } } }
    head: { responses: {} }
  /api/v1/pets/{pet-id}:
    get:
      summary: "*/ throw 1; /*"
      description: "**// throw 2; \\u002a\\u002f throw 3;\r`${throw}` \u2028 // @ts-expect-error"
      deprecated: true
      responses: { default: { description: A pet., content: { "*/*": { schema: { $ref: "#pet" } } } } }
    delete:
      { operationId: delete, responses: { 2XX: { description: Gone. }, 4XX: { $ref: "#/components/responses/Odd" } } }
  /a: { get: { operationId: then, responses: { 200: { $ref: "#/components/responses/Odd" } } } }
  /b: { get: { operationId: __proto__, responses: { 204: { description: No. } } } }
  /c: { get: { operationId: list-things, responses: { 204: { description: No. } } } }
  /d: { get: { operationId: listThings, responses: { 204: { description: No. } } } }
  /e: { get: { operationId: listThings, responses: { 204: { description: No. } } } }
  /f: { get: { operationId: ListThings, responses: { 404: { description: No. } } } }
  /g: { get: { operationId: 2fa.check, responses: { 204: { description: No. } } } }
  /h:
    {
      get:
        {
          operationId: 注文,
          responses:
            {
              200:
                { description: Yes., content: { application/json: { schema: { $ref: "#/components/schemas/注文" } } } },
            },
        },
    }
  /i: { get: { operationId: request, responses: { 204: { description: No. } } } }
  /j: { get: { operationId: constructor, responses: { 204: { description: No. } } } }
  /broken: { get: { responses: { 200: { $ref: "#/components/responses/Missing" } } } }
  /texts:
    post:
      operationId: echo
      parameters: [{ name: "it's", in: query, schema: { type: string } }]
      requestBody:
        { required: true, content: { application/json: { schema: { $ref: "#/components/schemas/a.b~1c d" } } } }
      responses: { 200: { $ref: "#/components/responses/Odd" } }
components:
  responses:
    Odd: { description: Odd., content: { application/json: { schema: { $ref: "#/components/schemas/a.b~1c d" } } } }
  schemas:
    a.b/c d:
      description: 'image/* **// throw 4; \u002a\u002f throw 5;'
      type: object
      required: [quote]
      properties:
        quote: { enum: ["'; throw 6; '", '\u0027', "a\nb\0", "${x}`", '\'] }
        control: { type: string, pattern: '^[^\u0000-\u001f/]+\_?$' }
        $ref: { type: string, default: { $ref: "file:///nowhere.json" } }
        __proto__: { type: string }
        "007": { type: integer }
        "7": { type: string }
        shape:
          oneOf: [{ $ref: "#/components/schemas/Round" }, { $ref: "#/components/schemas/Square" }]
          discriminator: { propertyName: kind, mapping: { r: Round, s: Square } }
        class: { $ref: "#/components/schemas/class" }
    class: { type: [string, "null"], format: int64, default: 3 }
    Round: { properties: { kind: { type: string }, radius: { type: number } } }
    Square: { properties: { kind: { type: string }, side: { type: number } } }
    string: { enum: [1, null, true] }
    pet: { const: { $ref: ./nowhere.json } }
    Pet:
      $anchor: pet
      oneOf: [{ $ref: "#/components/schemas/cat" }, { $ref: "#/components/schemas/Dog" }]
      discriminator: { propertyName: kind }
      properties: { kind: { type: string }, friends: { type: array, items: { $ref: "#pet" } } }
    cat: { allOf: [{ $ref: "#pet" }, { properties: { kind: { const: cat } } }] }
    Dog:
      {
        allOf: [{ $ref: "#pet" }],
        properties: { kind: { const: dog }, toy: { $ref: "#/components/schemas/Dog/$defs/Toy" } },
        $defs: { Toy: { type: string } },
      }
    Json:
      {
        anyOf:
          [
            { type: number },
            { type: array, items: { $ref: "#/components/schemas/Json" } },
            { additionalProperties: { $ref: "#/components/schemas/Json" } },
          ],
      }
    Loop: { $ref: "#/components/schemas/Loop" }
    Array: { type: array, minItems: 1536, maxItems: 1536, items: { type: number } }
    Blob: { type: array, prefixItems: [{ type: string }, { type: integer }], items: false }
    Record: { type: object, properties: { a: { type: integer } }, additionalProperties: { type: string } }
    File: { type: array, items: { anyOf: [{ type: string }, { type: "null" }] } }
    Promise: false
    Client: { type: object, propertyNames: { enum: [a] }, patternProperties: { "^a": { type: integer } } }
    Operation: { type: string }
    ApiError: { type: string }
    WithBody: { type: string }
    EchoParams: { type: string }
    404: { type: object }
    注文: { type: object, properties: { 数: { type: number, exclusiveMinimum: -1.5e-7 } } }
    😀: { type: boolean }
