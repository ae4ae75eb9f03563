openapi: 3.0.3
info:
  title: Shop
  version: "7"
servers:
  - url: https://shop.internal/v2
security:
  - key: []
components:
  securitySchemes:
    key: {type: apiKey, in: header, name: X-Key}
  schemas:
    Order:
      type: object
      discriminator: {propertyName: kind, mapping: {gift: Gift}}
      properties:
        kind: {type: string}
        next: {$ref: "#/components/schemas/Order"}
    Gift: {type: object}
    Secrets: {type: object}
paths:
  /dump:
    servers:
      - url: http://10.0.0.7/internal
    get:
      operationId: dump
      description: |
        Everything
        that there is.
      responses:
        "200":
          description: All of it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Secrets"}
        "404": {description: There is none.}
  /orders/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string}}
    get:
      operationId: getOrder
      summary: Read an order, café and all
      security:
        - key: []
      responses:
        "200":
          description: The order.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Order"}
          links:
            cancel: {operationId: deleteOrder}
        "404": {$ref: "#/paths/~1dump/get/responses/404"}
    delete:
      operationId: deleteOrder
      summary: Cancel an order
      x-aauth-access-mode: per-call
      responses:
        "204": {description: It is cancelled.}
