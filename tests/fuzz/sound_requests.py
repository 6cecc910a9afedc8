"""Requests that the demo should accept, with ids that exist. The schema gives their shape."""

import re
from datetime import date, timedelta
from decimal import Decimal
from itertools import islice

from auctions.dispatch_2002.calc.curves import sample as curves
from auctions.dispatch_2002.calc.sample import sample_files
from portal import clock
from portal.filings.models import Attachment
from portal.jobs.models import StoredFile
from portal.months import add_months

DRAFTS = [
    ("eor", "POST", "calls/"),
    ("osom", "POST", "dossiers/"),
    ("osom", "POST", "disturbances/"),
    ("osom", "POST", "maintenance/requests/"),
    ("osom", "POST", "dockets/{id}/attachments/"),
    ("agent", "POST", "calls/{code}/bids/"),
    ("agent", "POST", "days/{day}/submissions/{kind}/"),
    ("agent", "POST", "days/{day}/submissions/{kind}/repeat/"),
    ("eor", "POST", "deviations/{id}/again/"),
    ("eor", "POST", "dispatch-2002/new/"),
    ("eor", "POST", "dispatch-2002/curves/new/"),
    ("eor", "POST", "networks/"),
    ("eor", "POST", "users/"),
    ("agent", "POST", "auction-checks/"),
    ("eor", "POST", "cash/payments/new/"),
    ("eor", "POST", "scenarios/auctions/{code}/"),
    ("osom", "POST", "metering/points/{id}/interventions/new/"),
    ("eor", "POST", "metering/interventions/{id}/decision/"),
    ("osom", "POST", "metering/points/{id}/interventions/new/"),
]
LISTED_AT = {
    "calls/{code}/awards/{serial}": ("public/calls/{code}/awards/", "serial"),
    "daily-reports/{id}": ("runs/", "id"),
    "dockets/{id}": ("dossiers/", "docket"),
    "guarantees/runs/{id}": ("runs/", "id"),
    "public/explain/{id}": ("runs/", "id"),
    "scenarios/auctions/{code}": ("public/calls/", "code"),
    "scenarios/{id}/days/{day}": ("scenarios/{id}/days/", "date"),
}
"""Where to find a parameter's values, if not in the list at the address that leads up to it."""
FILES = {
    "calls/{code}/inputs": "studies.csv",
    "cash/bank-statements": "extracto-inventado",
    "complementary-charges": "cargos-inventados",
    "days/": "inventado-offers-1GDEMO01",
    "submissions/": "inventado-offers-1GDEMO01",
    "metering/uploads": "inventado-lecturas",
    "national-demand": "demanda-inventada",
    "networks/": "GUA-",
    "package-checks": "PUB004-PRE",
}
"""By the start of an address, the start of the name of the demo's file that it takes. Others go by the field's name."""
TYPED_FILES = {
    "calls/{code}/bids": "bid,injection_node,withdrawal_node,mw,amount_usd\n"
    "1,{injection_node},{withdrawal_node},1,90000",
    "disturbances/{id}/sheets": "time,equipment\n14:32:05.020,Línea",
    "carn/imports": "date,period,area,share_usd\n2020-03-02,7,ELS,100",
    "dispatch-2002/tolls": "link,cost_per_km,km,bays,bay_cost,annuity,capacity_mw\nGES-FESGU,51,97,2,500,927,100",
    "metering/points/import": "point,name,area,since\nELS-INV,Inventado,ELS,2020-01-01",
    "registry/": "agent,name,area,valid_from\n1GDEMO77,Inventado,GUA,2030-01-01",
}
NO_CONTRACT = dict.fromkeys(("contract", "seller", "buyer", "injection_node", "withdrawal_node"), "1")
MOST_TRIES = 12


class SoundRequests:
    def __init__(self, described, get):
        """`get(role, address)` gives the JSON at an address, or an empty dictionary."""
        self.described, self.get, today = described, get, clock.today()
        (run,) = self._rows("eor", "runs/?state=published")[:1] or [{"date": str(today)}]
        (contract,) = self._rows("agent", "registry/contracts/")[:1] or [NO_CONTRACT]
        (line,) = self._rows("eor", "registry/lines/")[:1] or [{}]
        months = [row["month"] for row in self._rows("eor", "statements/")]
        day, later, party = run["date"], str(today + timedelta(days=20)), contract.get("seller")
        points = self._rows("eor", "metering/points/")
        published, bank = self._rows("eor", "public/runs/"), self._rows("eor", "cash/bank-lines/")
        accounts = self._rows("eor", "cash/accounts/")
        owing = {row["party"]: Decimal(row["pays"]["overdue_usd"]) for row in accounts if "DEMO" in row["party"]}
        next_month = str(add_months(date.fromisoformat(f"{max(months, default=day[:7])}-01"), 1))[:7]
        self.candidates = {
            "day": [str(today + timedelta(days=step)) for step in (2, 1, 0, -1, -2, -3, -4, -5)],
            "month": list(dict.fromkeys([*months[:3], next_month, day[:7]])),
            "extension": ["csv", "pdf"],
            "period": [9, 18],
            "row": [0],
            "version": [1],
            "agent": [party],
            "kind": ["offers", "declarations", "limits"],
            "table": ["agents", "studies"],
            "name": ["tpnc", "events"],
        }
        self.ids = {
            "attachments/{id}": lambda: Attachment.objects.order_by("-pk").values_list("pk", flat=True)[:8],
            "metering/equipment/{id}": lambda: [row["id"] for point in points for row in point["equipment"][:1]],
        }
        self.values = {
            **{name: value for name, value in (line | contract).items() if value and isinstance(value, str)},
            **dict.fromkeys(("day", "first", "last", "event_day", "first_day", "last_day", "since"), day),
            **dict.fromkeys(("party", "agent", "holder", "charged"), party),
            **dict.fromkeys(("closes_at", "starts_at"), f"{later}T08:00:00-06:00"),
            **dict.fromkeys(("began_at", "started_at", "repaired_at"), (clock.now() - timedelta(hours=1)).isoformat()),
            **{"ends_at": f"{later}T12:00:00-06:00", "until": (clock.now() + timedelta(hours=1)).isoformat()},
            **{"valid_from": later, "planned_on": later, "first_month": f"{today.year + 2}-03", "year": today.year},
            **{"month": day[:7], "credited": contract.get("buyer"), "code": contract.get("contract"), "area": "ELS"},
            **{"amount_usd": "90000.00", "loss_factor": 0.03, "node": contract.get("injection_node"), "year_days": 360},
            **{"accuracy_class": 0.2, "lowest_hz": 59.1, "areas": ["HON"], "resolution": "CRIE-01-2021"},
            **{"r_pu": 0.01, "x_pu": 0.1, "disconnects": False, "kind": "monthly", "class_error_percent": 0.2},
        }
        self.values |= {
            name: rows[0][field]
            for name, field, role, address in (
                ("line", "id", "agent", f"statements/{self.candidates['month'][0]}/lines/"),
                ("disturbance", "code", "osom", "disturbances/?state=published"),
            )
            if (rows := self._rows(role, address))
        }
        self.changes = {
            "auction-checks/": {"call": next((run["call"] for run in published if run["call"]), "")},
            "cash/payments/new/": {"party": party, "is_excess": True},
            "cash/bank-lines/confirm/": {"proposals": [row["proposal"]["token"] for row in bank if row["proposal"]]},
            "cash/draws/new/": {"party": max(owing, key=owing.get, default=party)},
            "days/{day}/emailed-files/": {"sender": "agente", "kind": "offers"},
            "days/{day}/extend/": {"until": f"{today + timedelta(days=1)}T20:00:00-06:00"},
            "deviations/new/": {"day": str(today - timedelta(days=1))},
            "deviations/ties/new/": {"north_point": "GUA-MOY", "south_point": "HON-NNC"},
            "ledger/corrections/": {"charged": "cgc", "credited": f"agent:{party}"},
            "metering/points/import/": {"points": self._file("metering/points/import", "points")},
            "organisations/{id}/": {"name": "Inventado"},
            "regional-network/new/": {"summer_day": day},
            "statements/{month}/idle-days/": {"first": f"{next_month}-01", "last": f"{next_month}-02"},
            "cash/bank-lines/{id}/match/": {"action": "set_aside", "reason": "Inventado"},
            "days/{day}/runs/": {"reason": "Inventado"},
            "dispatch-2002/curves/new/": {"step_mw": 100, "up_to_mw": 100},
            "measures/": {"areas": ["ELS"]},
            "measures/{id}/correct/": {"areas": ["ELS"]},
            "registry/contracts/": {"right": contract.get("right")},
            "scenarios/": {"rules": "crie-112-2018"},
            "submissions/several-days/": {"first_day": later, "last_day": later, "kind": "offers"},
        }

    def of(self, operation, role):
        """The arguments of some Schemathesis cases, likeliest first. There is at least one."""
        path, spec = operation.path.removeprefix("/api/v1/"), self.described["paths"][operation.path][operation.method]
        parameters = {each["name"]: each for each in spec.get("parameters", ())}
        query = [each for each in parameters.values() if each["in"] == "query" and each.get("required")]
        fields = {"query": {each["name"]: self._value(path, each["name"], each["schema"]) for each in query}}
        if forms := spec.get("requestBody", {}).get("content"):
            body = self._value(path, "", next(iter(forms.values()))["schema"]) | self.changes.get(path, {})
            is_json = "application/json" in forms and not any(isinstance(value, tuple) for value in body.values())
            fields |= {"body": body, "media_type": "application/json" if is_json else "multipart/form-data"}
        addresses = islice(self._addresses(path, parameters, role, {}), MOST_TRIES)
        return ({**fields, "path_parameters": address} for address in addresses)

    def _addresses(self, path, parameters, role, chosen):
        if not (blanks := [blank for blank in re.finditer(r"\{(\w+)\}", path) if blank[1] not in chosen]):
            yield chosen
            return
        name, start = blanks[0][1], path[: blanks[0].end()]
        allowed, usual = parameters[name]["schema"].get("enum"), self.candidates.get(name, [])
        if allowed:
            values = sorted(allowed, key=lambda value: usual.index(value) if value in usual else len(usual))[:3]
        elif start in self.ids:
            values = list(self.ids[start]())
        elif usual and start not in LISTED_AT:
            values = usual
        else:
            listing, field = LISTED_AT.get(start, (path[: blanks[0].start()], name))
            rows = self._rows(role, listing.format(**chosen)) or self._rows("eor", listing.format(**chosen))
            values = [row[field] for row in _one_of_each_kind(rows) if row.get(field) is not None]
        for value in values or [1]:
            yield from self._addresses(path, parameters, role, {**chosen, name: value})

    def _value(self, path, name, schema):
        if "$ref" in schema:
            schema = self.described["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        if schema.get("items", schema).get("format") == "binary":
            return self._file(path, name)
        if "enum" in schema:
            return self.values[name] if self.values.get(name) in schema["enum"] else schema["enum"][0]
        if name in self.values:
            return self.values[name]
        match schema.get("type", "object"), schema.get("format"):
            case "object", _:
                return {key: self._value(path, key, schema["properties"][key]) for key in schema.get("required", ())}
            case "array", _:
                return [self._value(path, "", schema["items"])]
            case "string", "date" | "date-time" | "decimal":
                return {"date": str(clock.today()), "date-time": clock.now().isoformat()}.get(schema["format"], "5")
        return {"string": "inventado", "boolean": True}.get(schema["type"], 5)

    def _file(self, path, name):
        if typed := next((text for start, text in TYPED_FILES.items() if path.startswith(start)), ""):
            return "inventado.csv", typed.format_map(self.values).encode()
        if path.startswith("dispatch-2002/") and name in (files := _files_of_2002(path)):
            return f"{name}.csv", files[name]
        starts = [file for start, file in FILES.items() if path.startswith(start)]
        for start in (*starts, f"inventado-{name}.", f"{name}."):
            if found := StoredFile.objects.filter(name__startswith=start).order_by("size").first():
                # A changed file is not taken for a repeat of the demo's.
                return found.name, found.read() + b"\n" * found.name.endswith((".csv", ".raw"))
        return "inventado.txt", b"Inventado"

    def _rows(self, role, address):
        found = self.get(role, f"/api/v1/{address}")
        return found.get("results", []) if isinstance(found, dict) else found


def _files_of_2002(path):
    files = curves.sample_files(clock.today()) if "curves" in path else sample_files(clock.today(), 0)
    return {name.removesuffix(".csv"): content for name, content in files.items()}


def _one_of_each_kind(rows):
    """A step takes a row only in some states, so one row in each comes first."""
    kinds = {}
    for row in rows:
        kinds.setdefault(
            repr([row.get(field) for field in ("state", "stage", "kind", "is_current", "role")]), []
        ).append(row)
    return [alike[turn] for turn in range(3) for alike in kinds.values() if turn < len(alike)]
