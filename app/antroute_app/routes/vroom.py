"""VROOM's request in, VROOM's response out."""

import time

import numpy as np
import orjson
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from antroute.formats.vroom import response
from antroute.formats.vroom.problem import Translation, translate
from antroute.formats.vroom.request import VroomRequest
from antroute.model import InputError, Plan
from antroute.travel import TravelUnavailable
from antroute_app.backend.offload import offload
from antroute_app.backend.submission import finished_plan, submit_job
from antroute_app.backend.validation import counted, roads, settings
from antroute_app.errors.responses import ApiError, documented
from antroute_app.http.answers import JsonResponse
from antroute_app.http.dependencies import IdempotencyKey, Tenant
from antroute_app.http.schema import takes

router = APIRouter(tags=["Tools"], responses=documented(422, 503))

INTERNAL, INPUT, ROUTING = 1, 2, 3  # VROOM's codes
MOST_FAULTS = 20


class VroomError(BaseModel):
    code: int = Field(description="1: internal, 2: input, 3: the road server.")
    error: str


@router.post(
    "/vroom",
    response_model=dict[str, object],
    openapi_extra=takes(VroomRequest),
    responses={400: {"model": VroomError}, 500: {"model": VroomError}},
)
async def solve_vroom_request(request: Request, tenant: Tenant, idempotency_key: IdempotencyKey = None) -> Response:
    """Solves a VROOM request and answers as VROOM does, errors included. What cannot be honoured is refused by name.

    `Location` names the plan, which is live like any other.
    """
    body, began = await request.body(), time.monotonic()
    has_roads = bool(roads().urls)
    try:
        may_ask = has_roads and _may_lack_a_matrix(body)
        problem, translation = await offload(len(body), _translate, body, asks_roads=may_ask)
        job_id = await submit_job(tenant, problem, idempotency_key, sent=body)
        loading = time.monotonic() - began
        plan = await finished_plan(tenant, job_id)
        draws = has_roads and translation.request.options.g
        answer = await offload(len(body), _respond, plan, translation, loading, asks_roads=draws)
    except InputError as error:
        return _refusal(400, INPUT, "; ".join(map(str, error.errors[:MOST_FAULTS])))
    except TravelUnavailable as error:
        return _refusal(500, ROUTING, str(error))
    except ApiError as error:
        if error.body.status != 500:  # the service's own refusals keep their form and their headers
            raise
        return _refusal(500, INTERNAL, error.body.detail)
    return JsonResponse(answer, headers={"Location": f"/plans/{job_id}"})


def _may_lack_a_matrix(body: bytes) -> bool:
    """Judged before it is parsed. Beside some matrices, another profile or a price by distance can need roads."""
    has_coordinates = b'"location"' in body
    return b'"matri' not in body or (has_coordinates and (b'"profile"' in body or b'"costs"' in body))


def _translate(body: bytes) -> tuple[bytes, Translation]:
    problem, translation = translate(
        counted(VroomRequest, body), roads(), keep_grids=True, most_cells=settings().max_matrix_size ** 2
    )
    grids_as_arrays = orjson.OPT_PASSTHROUGH_DATACLASS | orjson.OPT_SERIALIZE_NUMPY  # an infinite cell becomes null
    return orjson.dumps(problem, lambda grid: np.ascontiguousarray(grid.cells), grids_as_arrays), translation


def _respond(plan: Plan, translation: Translation, loading: float) -> bytes:
    return orjson.dumps(response.write(plan, translation, roads(), loading))


def _refusal(status: int, code: int, message: str) -> Response:
    return JsonResponse(VroomError(code=code, error=message).model_dump_json(), status)
