get:
  operationId: getTenant
  summary: Read the tenant
  description: >-
    Tells which tenant the support token belongs to and which abilities it has, so it suits a check at start-up. Needs
    the ability `Tenant-Show`.
  x-ability: Tenant-Show
  tags: [Tenant]
  security:
    - supportBearerAuth: []
  responses:
    "200":
      description: The tenant.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/TenantResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "403":
      $ref: ../components/responses/Forbidden.yaml
