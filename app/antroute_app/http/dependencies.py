"""What routes ask for: the caller's view of the store, and the parameters that several share."""

from typing import Annotated

from fastapi import Depends, Header, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from antroute_app.access.origins import refuse_other_sites
from antroute_app.backend.store import TenantStore
from antroute_app.config.api_keys import DEFAULT_TENANT, tenant_of
from antroute_app.errors.responses import ApiError
from antroute_worker.logs import annotate

LONGEST_WAIT = 600

_bearer = HTTPBearer(auto_error=False, scheme_name="ApiKey", description="Needed if the operator has set API keys.")


async def _tenant(
    request: Request, presented: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> TenantStore:
    """The one place that decides whose call this is, and whether it is let in."""
    service = request.app.state
    name: str | None = DEFAULT_TENANT
    if keys := service.settings.api_keys:
        name = tenant_of(presented.credentials, keys) if presented else None
    else:
        refuse_other_sites(request, service.settings.allowed_hosts, service.settings.allowed_origins)
    if name is None:
        detail = "This API key is not known." if presented else "Send an API key, as `Authorization: Bearer KEY`."
        raise ApiError(401, "unauthorized", detail, {"WWW-Authenticate": "Bearer"})
    annotate(tenant=name)
    request.state.quota = quota = service.quotas[name]
    request.state.until_answered.enter_context(quota.call())
    return TenantStore(name, service.backend)


Tenant = Annotated[TenantStore, Depends(_tenant)]

Wait = Annotated[
    float,
    Query(ge=0, le=LONGEST_WAIT, allow_inf_nan=False, description="Seconds to hold the answer until the work ends."),
]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Makes a retry safe: for 24 hours, the same key and body name the same job or request.",
    ),
]
Limit = Annotated[int, Query(ge=1, le=1000, description="How many to a page.")]
Cursor = Annotated[int | None, Query(ge=0, le=2**53, description="The `next_cursor` of the page before.")]
