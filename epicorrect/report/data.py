"""The findings as JSON, unrounded. docs/reports.md lists the keys."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.accumulation.calibration import Calibration
from epicorrect.report import cautions, sections
from epicorrect.report.findings import Findings


def render(findings: Findings, about: sections.About, *, index: bool = False) -> str:
    places = []
    for series, (name, verdict) in enumerate(zip(findings.names, findings.verdicts, strict=True)):
        estimates = {method: dict(each.rows[series]) for method, each in findings.estimates.items()}
        place = {"name": name, **findings.lead.rows[series], "tests_units": findings.units[series]}
        place |= {"trust": verdict.method, "why": cautions.why(findings, series), "estimates": estimates}
        if index:
            place["file"] = about.files.get(place["location"])
        else:
            place["sensitivity"] = [
                {"rho": rho, "gamma": gamma, "attack_rate": rates[series]}
                for (rho, gamma), rates in findings.sensitivity.items()
            ]
        places.append(place)
    content = {
        "method": findings.lead.method,
        "places": places,
        "skipped": about.skipped,
        "surveys": {method: each.surveys for method, each in findings.estimates.items()},
        "notices": cautions.notices(findings),
        "problems": cautions.problems(findings, about.warnings),
        "sources": sections.sources(findings, about),
        "parameters": {method: each.settings for method, each in findings.estimates.items()},
        "version": about.version,
        "command": about.command,
    }
    return json.dumps(_plain(content), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, Calibration):
        value = value.table
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, Mapping):
        return {str(name): _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    if pd.isna(value) or (isinstance(value, float) and math.isinf(value)):
        return None
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    return value if isinstance(value, str | int | float) else str(value)
