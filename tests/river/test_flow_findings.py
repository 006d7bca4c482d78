"""What a report says of the flow record."""

import pytest

from ledger.assumptions.energy import Energy
from ledger.assumptions.flows.file import embed_flow_record
from ledger.core.errors import InputError
from reports.labels.style import Style
from reports.review.flows import flow_findings, flow_record_data

PLANT = {"net_head_m": 50, "design_flow": 6, "efficiency": "85%"}
# 2 m3/s from January to June and 6 from July; then no value until February.
ROWS = [f"2001-{month:02},{2000 if month < 7 else 6000}" for month in range(1, 13)] + ["2002-02,2000"]


@pytest.fixture
def energy(tmp_path):
    def energy(heading, **keys):
        (tmp_path / "flows.csv").write_text("\n".join([f"Month,{heading}", *ROWS]), encoding="utf-8")
        river = embed_flow_record({"file": "flows.csv", **PLANT, **keys}, tmp_path)
        return Energy.model_validate({"capacity_mw": 2.502, "river": river})

    return energy


def said(energy, language="en"):
    return {finding.code: Style(language).say(finding.words) for finding in flow_findings(energy)}


def test_what_was_read(energy):
    """The mean is (209 days × 2 + 184 days × 6) ÷ 393."""
    assert said(energy("Flow (l/s)")) == {
        "flow_record": "Flows read from flows.csv, column “Flow (l/s)”, in l/s: 13 monthly values from "
        "2001-01-01 to 2002-02-28. Gaps: 1. Mean 3.87277 m3/s, least 2, greatest 6."
    }
    assert "13 个逐月数据" in said(energy("Flow (l/s)"), "zh")["flow_record"]


def test_litres_taken_for_cubic_metres_keep_the_plant_full(energy):
    findings = said(energy("Flow"))
    assert "assumed" in findings["flow_record"]
    assert "full output for 100% of the time" in findings["always_full"]


def test_a_plant_that_never_runs(energy):
    assert (
        "stopped for 100% of the time" in said(energy("Flow (l/s)", environmental_flow=7))["always_stopped"]
    )


def test_the_users_unit_overrules_the_files_with_a_warning(energy):
    findings = said(energy("Flow (cfs)", file_unit="litres per second"))
    assert set(findings) == {"flow_record", "flow_unit_overruled"}
    assert "states cfs, but was read in l/s" in findings["flow_unit_overruled"]


def test_a_record_of_the_first_release_opens_unchanged():
    record = {
        "start": "2001-01-01",
        "step": "month",
        "flows": "2 2 2 2 2 2 6 6 6 6 6 6",
        "sha256": "0" * 64,
        "source": {"file": "gone.csv"},
    }
    energy = Energy.model_validate(
        {"capacity_mw": 2.5, "river": {"file": "gone.csv", "record": record, **PLANT}}
    )
    assert energy.river.record.model_dump(mode="json", exclude_none=True) == record
    assert flow_record_data(energy)["mean"] == pytest.approx((181 * 2 + 184 * 6) / 365)
    assert said(energy)["flow_record"].startswith("Flows read from gone.csv, in m3/s (assumed")


@pytest.mark.parametrize("heading", ["Kali Khola", "Dam site", "Station 439"])
def test_a_lone_column_is_read_in_the_project_s_unit_with_a_warning(energy, heading):
    assert flow_record_data(energy(heading))["least"] == 2000
    assert f"“{heading}” was taken to hold flows in m3/s" in said(energy(heading))["flows_assumed"]
    assert "flows_assumed" not in said(energy(heading, file_unit="l/s")) | said(energy("Flow"))


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        *((heading, lambda month: month / 4) for heading in ("Station no", "Site", "Gauge", "Pegel", "Flag")),
        ("Kali Khola", lambda month: 439),
        ("Kali Khola", lambda month: month),
        ("Kali Khola", lambda month: month % 2),
    ],
)
def test_a_lone_id_level_or_flag_is_no_flow(tmp_path, heading, value):
    rows = [f"2001-{month:02},{value(month)}" for month in range(1, 13)]
    (tmp_path / "flows.csv").write_text("\n".join([f"Month,{heading}", *rows]), encoding="utf-8")
    with pytest.raises(InputError, match="no column of flows"):
        embed_flow_record({"file": "flows.csv", **PLANT}, tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n2070" + ",2,6" * 6,
        "Projected flows\nMonth,Flow\n" + "".join(f"2070-{month:02},{month / 2}\n" for month in range(1, 13)),
    ],
)
def test_a_projection_that_shows_its_calendar_is_not_asked_for_it(tmp_path, text):
    (tmp_path / "flows.csv").write_text(text, encoding="utf-8")
    assert embed_flow_record({"file": "flows.csv", **PLANT}, tmp_path)["record"]["start"] == "2070-01-01"
