CustomTool:
  type: object
  description: >-
    An HTTP endpoint that the agent may use for one turn, besides its own tools. The model picks the arguments and
    the server makes the request, so your client has nothing to run.
  required: [name, description, url, method]
  properties:
    name:
      type: string
      minLength: 1
      maxLength: 20
      pattern: "^[a-zA-Z0-9_-]+$"
      description: Your name for the tool. The model knows it as `custom_<conversationId>_<name>`.
    description:
      type: string
      minLength: 1
      maxLength: 1024
      description: Tells the model what the tool does and when to use it.
    url:
      type: string
      format: uri
      description: An `https` address. A `{param}` in its path is filled with the argument of that name.
    method:
      type: string
      enum: [GET, POST, PUT, DELETE]
      description: The HTTP method to call it with.
    authType:
      type: string
      enum: [none, basic, apikey, bearer]
      default: none
      description: How the server proves itself to the tool, with the values in `authConfig`.
    authConfig:
      $ref: "#/CustomToolAuth"
    parameters:
      type: array
      maxItems: 20
      description: The arguments that the model may pass.
      items:
        $ref: "#/CustomToolParameter"

CustomToolAuth:
  type: object
  description: A tool's credentials. The server uses them for this turn, and neither stores nor logs them.
  properties:
    username:
      type: string
      description: For `basic`, the user.
    password:
      type: string
      description: For `basic`, the password.
    headerName:
      type: string
      description: For `apikey`, the header that carries the key.
    apiKey:
      type: string
      description: For `apikey`, the key.
    token:
      type: string
      description: For `bearer`, the token.

CustomToolParameter:
  type: object
  description: One argument of a tool.
  required: [name, type]
  properties:
    name:
      type: string
      minLength: 1
      maxLength: 64
      description: The argument's name.
    type:
      type: string
      minLength: 1
      maxLength: 20
      description: The kind of value, such as `string` or `number`.
    required:
      type: boolean
      default: false
      description: Whether the model must pass it.
    description:
      type: string
      maxLength: 512
      description: Tells the model what to pass.
