import json

from tests.app.calls import refusal, solve
from tests.formats.samples import FLEET, INSTANCES, ORDERS, workbook


def test_an_uploaded_list_becomes_a_problem_that_can_be_solved(http):
    answer = http.post("/convert", files={"file": ("o.csv", ORDERS.encode("utf-16"))}, data=FLEET | {"vehicles": 2})
    assert answer.json()["vehicles"][0]["count"] == 2
    assert json.loads(answer.headers["Antroute-Warnings"]) == [
        "o.csv: kept as metadata, without effect on the plan: 'name'"
    ]
    assert solve(http, answer.json() | {"options": {"time_limit": 0}})["unassigned"] == []


def test_the_forms_fields_say_which_file_holds_what(http):
    orders = workbook(Sheet=[["id", "lat", "lon", "é\nSet-Cookie: a"], ["a", 52, 13, "x"]])
    answer = http.post("/convert", files={"orders": ("1", orders), "depots": ("2", "id,lat,lon\nhub,52.1,13")})
    assert answer.json()["depots"][0]["id"] == "hub"
    assert "'é Set-Cookie: a'" in json.loads(answer.headers["Antroute-Warnings"])[0]


def test_a_file_can_be_the_body_and_the_answer_a_report(http):
    report = http.post("/convert?report=true&rounding=up", content=INSTANCES["solomon"]).json()
    assert (report["format"], report["warnings"], report["problem"]["travel"]["rounding"]) == ("solomon", [], "up")


def test_what_would_take_too_much_memory_is_refused_before_it_is_parsed(http):
    assert "limit of 500,000 lines" in http.post("/convert", content=ORDERS + "a\n" * 500_000).json()["detail"]
    nested = ("[" * 100).encode("cp037")
    assert "ANTROUTE_MAX_NESTING" in http.post("/convert?encoding=cp037", content=nested).json()["detail"]
    assert "ANTROUTE_MAX_NESTING" in http.post("/vroom", content="[" * 100).json()["error"]


def test_faults_of_the_file_and_of_the_parameters_are_named(http):
    answer = http.post("/convert", params=FLEET, content=ORDERS.replace("1.5", "x").replace("1200", "y"))
    assert refusal(answer) == (422, "invalid_input")
    assert [each["message"][:11] for each in answer.json()["errors"]] == ["body, row 2", "body, row 3"]
    answer = http.post("/convert", files={"file": ORDERS}, data={"capacty": "5"})
    assert "did you mean 'capacity'" in answer.json()["detail"]
    broken = http.post("/convert", content=b"x", headers={"Content-Type": "multipart/form-data; boundary=b"})
    assert refusal(broken)[0] in (400, 422)


def test_a_preview_shows_the_columns_of_a_file_that_cannot_be_read_yet_and_roles_mend_it(http):
    files = {"files": ("a.csv", "Klient;Szer;Dł;Waga;Duration\nAla;52,51;13,42;3;10")}
    preview = http.post("/convert?preview=true", files=files).json()
    assert (preview["problem"], len(preview["errors"])) == (None, 1)
    assert [each["samples"] for each in preview["tables"][0]["columns"]][:2] == [["Ala"], ["52,51"]]
    chosen = {"depot": "52.5,13.4", "column": ["Dł=orders.lon", "Waga=delivery_kg", "Klient=name"]}
    preview = http.post("/convert?preview=true&column=Szer=lat", files=files, data=chosen).json()
    assert (preview["errors"], preview["problem"]["customers"][0]["metadata"]) == ([], {"name": "Ala"})
    assert [(each["role"], each["ask"]) for each in preview["tables"][0]["columns"]][3:] == [
        ("delivery_kg", None),
        ("service_duration", "duration_unit"),
    ]


def test_a_plan_is_a_sheet_for_its_driver_and_its_export_can_be_solved_again(http):
    problem = http.post("/convert", params=FLEET | {"vehicles": 2}, content=ORDERS).json()
    plan = solve(http, problem | {"options": {"time_limit": 0}})
    where = f"/plans/{plan['id']}"
    sheet = http.get(where, params={"format": "driver-html", "vehicle": plan["routes"][0]["vehicle"]})
    assert sheet.headers["Content-Disposition"].endswith('.html"')
    assert all(text in sheet.text for text in ("Café Nord", "09:30\u201314:00", "Quantity 1200"))
    assert http.get(where, params={"format": "driver-xlsx"}).content.startswith(b"PK")
    assert refusal(http.get(where, params={"format": "driver-html", "vehicle": "bike"})) == (422, "invalid_input")
    again = http.post("/convert", content=http.get(where, params={"format": "xlsx"}).content).json()
    assert sorted(again["customers"], key=lambda each: each["id"]) == problem["customers"]
    assert solve(http, again | {"options": {"time_limit": 0}})["cost"] == plan["cost"]


def test_a_stored_plan_that_is_exported_and_converted_keeps_its_profiles_speed(http):
    files = {"orders.csv": "id,lat,lon\na,52.51,13.4\n", "vehicles.csv": "id,capacity,profile,speed_kmh\nb,5,bike,15\n"}
    first = http.post("/convert?depot=52.5,13.4", files=[("file", each) for each in files.items()]).json()
    job = http.post("/jobs", json=first | {"options": {"time_limit": 0}}).json()["id"]
    assert http.get(f"/jobs/{job}?wait=30").json()["status"] == "succeeded"
    again = http.post("/convert", content=http.get(f"/plans/{job}?format=csv").content).json()
    assert again["travel"] == first["travel"] == {"type": "haversine", "profiles": {"bike": {"speed_kmh": 15}}}
