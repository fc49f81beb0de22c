openapi: 3.1.0
info:
  title: Boards
  version: 1.0.0
  description: Boards hold cards, and a card moves from todo to doing to done. Each API key sees only its own boards.
servers:
  - url: http://127.0.0.1:4500/v1
security:
  - apiKey: []
paths:
  /boards:
    post:
      operationId: createBoard
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/BoardFields"
                - required: [name]
      responses:
        "201": { $ref: "#/components/responses/Board" }
        4XX: { $ref: "#/components/responses/Problem" }
    get:
      operationId: listBoards
      description: Lists the caller's boards, oldest first.
      parameters:
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/limit"
        - { name: kind, in: query, schema: { $ref: "#/components/schemas/Kind" } }
      responses:
        "200":
          description: A page of boards.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Page"
                  - required: [items]
                    properties:
                      items: { type: array, items: { $ref: "#/components/schemas/Board" } }
        4XX: { $ref: "#/components/responses/Problem" }
  /boards/{boardId}:
    parameters:
      - $ref: "#/components/parameters/boardId"
    get:
      operationId: getBoard
      responses:
        "200": { $ref: "#/components/responses/Board" }
        4XX: { $ref: "#/components/responses/Problem" }
    patch:
      operationId: updateBoard
      description: Changes the fields that the body names, and no others.
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/BoardFields" }
      responses:
        "200": { $ref: "#/components/responses/Board" }
        4XX: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteBoard
      description: Removes the board and its cards.
      responses:
        "204": { description: The board is gone. }
        4XX: { $ref: "#/components/responses/Problem" }
  /boards/{boardId}/cards:
    parameters:
      - $ref: "#/components/parameters/boardId"
    post:
      operationId: createCard
      description: Adds a card, whose status is todo.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/CardFields"
                - required: [title]
      responses:
        "201": { $ref: "#/components/responses/Card" }
        4XX: { $ref: "#/components/responses/Problem" }
    get:
      operationId: listCards
      description: Lists the board's cards, oldest first.
      parameters:
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/limit"
        - { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }
        - { name: priority, in: query, schema: { $ref: "#/components/schemas/Priority" } }
      responses:
        "200":
          description: A page of cards.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Page"
                  - required: [items]
                    properties:
                      items: { type: array, items: { $ref: "#/components/schemas/Card" } }
        4XX: { $ref: "#/components/responses/Problem" }
  /boards/{boardId}/cards/{cardId}:
    parameters:
      - $ref: "#/components/parameters/boardId"
      - $ref: "#/components/parameters/cardId"
    get:
      operationId: getCard
      responses:
        "200": { $ref: "#/components/responses/Card" }
        4XX: { $ref: "#/components/responses/Problem" }
    patch:
      operationId: updateCard
      description: Changes the fields that the body names, and no others.
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/CardFields" }
      responses:
        "200": { $ref: "#/components/responses/Card" }
        4XX: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteCard
      responses:
        "204": { description: The card is gone. }
        4XX: { $ref: "#/components/responses/Problem" }
  /boards/{boardId}/cards/{cardId}/start:
    parameters:
      - $ref: "#/components/parameters/boardId"
      - $ref: "#/components/parameters/cardId"
    post:
      operationId: startCard
      description: Moves a card from todo to doing. In any other status it is refused with 409.
      responses:
        "200": { $ref: "#/components/responses/Card" }
        4XX: { $ref: "#/components/responses/Problem" }
  /boards/{boardId}/cards/{cardId}/finish:
    parameters:
      - $ref: "#/components/parameters/boardId"
      - $ref: "#/components/parameters/cardId"
    post:
      operationId: finishCard
      description: Moves a card from doing to done. In any other status it is refused with 409.
      responses:
        "200": { $ref: "#/components/responses/Card" }
        4XX: { $ref: "#/components/responses/Problem" }
  /boards/{boardId}/cards/{cardId}/reopen:
    parameters:
      - $ref: "#/components/parameters/boardId"
      - $ref: "#/components/parameters/cardId"
    post:
      operationId: reopenCard
      description: Moves a card from done to todo. In any other status it is refused with 409.
      responses:
        "200": { $ref: "#/components/responses/Card" }
        4XX: { $ref: "#/components/responses/Problem" }
components:
  securitySchemes:
    apiKey: { type: apiKey, in: header, name: X-API-Key }
  parameters:
    boardId: { name: boardId, in: path, required: true, schema: { type: string, format: uuid } }
    cardId: { name: cardId, in: path, required: true, schema: { type: string, format: uuid } }
    offset: { name: offset, in: query, schema: { type: integer, minimum: 0, maximum: 1000000, default: 0 } }
    limit: { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100, default: 20 } }
  responses:
    Board:
      description: The board.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Board" }
    Card:
      description: The card.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Card" }
    Problem:
      description: The request was refused, and nothing has changed.
      content:
        application/problem+json:
          schema:
            type: object
            required: [status, detail]
            properties:
              status: { type: integer, minimum: 400, maximum: 499 }
              detail: { type: string }
  schemas:
    Kind: { type: string, enum: [team, personal] }
    Priority: { type: string, enum: [low, normal, high] }
    Status: { type: string, enum: [todo, doing, done] }
    Page:
      type: object
      required: [total]
      properties:
        total: { type: integer, minimum: 0, description: How many items match the filters over all pages. }
    Stored:
      type: object
      required: [id, createdAt, updatedAt]
      properties:
        id: { type: string, format: uuid }
        createdAt: { type: string, format: date-time }
        updatedAt: { type: string, format: date-time }
    BoardFields:
      type: object
      properties:
        name: { type: string, minLength: 1, maxLength: 80 }
        kind: { $ref: "#/components/schemas/Kind" }
        color: { type: string, pattern: "^#[0-9a-f]{6}$" }
        contact: { type: [string, "null"], format: email, maxLength: 254 }
    Board:
      allOf:
        - $ref: "#/components/schemas/Stored"
        - $ref: "#/components/schemas/BoardFields"
        - required: [name, kind, color, contact]
    CardFields:
      type: object
      properties:
        title: { type: string, minLength: 1, maxLength: 200 }
        notes: { type: string, maxLength: 2000 }
        priority: { $ref: "#/components/schemas/Priority" }
        points: { type: integer, minimum: 0, maximum: 100 }
        dueOn: { type: [string, "null"], format: date }
        labels: { type: array, maxItems: 5, items: { type: string, minLength: 1, maxLength: 30 } }
    Card:
      allOf:
        - $ref: "#/components/schemas/Stored"
        - $ref: "#/components/schemas/CardFields"
        - required: [boardId, status, title, notes, priority, points, dueOn, labels]
          properties:
            boardId: { type: string, format: uuid }
            status: { $ref: "#/components/schemas/Status" }
