"""The schemes match optima that were computed elsewhere, with HiGHS, SCIP and Clarabel."""

import json
from pathlib import Path

import pytest
from package_networks import assert_optimal

from mecsense import SCHEMES, Network

pytestmark = pytest.mark.filterwarnings("error")

CASES = json.loads(Path(__file__).with_name("reference_cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("scheme", sorted(set(SCHEMES) - {"tdma-async"}))
def test_scheme_matches_the_reference_cases(scheme):
    cases = [case for case in CASES if scheme in case["objective"]]
    assert len(cases) >= 10
    tolerance = 1e-4 if scheme in ("fdma", "tdma-async-refined") else 1e-6
    for case in cases:
        plan = SCHEMES[scheme](Network(**case["network"]))
        assert_optimal(plan, case["objective"][scheme], tolerance)
