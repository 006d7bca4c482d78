"""Choosing how large a plant to build."""

from dataclasses import replace
from typing import TYPE_CHECKING

from hydroledger.analysis import recorded, require_ledger, result_of
from hydroledger.project import Source, load
from hydroledger.result import Language, Result
from reports.analysis import sizing
from reports.analysis.designs import Range
from reports.documents.document import Document
from reports.documents.sizing import every_design, sizing_document

if TYPE_CHECKING:
    from hydroledger.books import Ledger


def size(
    source: Source,
    *,
    design_flow: Range | None = None,
    units: Range | None = None,
    turbine: Range | None = None,
    pondage: Range | None = None,
    penstock_diameter: Range | None = None,
    maximise: str | None = None,
    minimise: str | None = None,
    require: sizing.Requirements = (),
    plan: str | None = None,
    ledger: "Ledger | None" = None,
    lang: Language = "en",
) -> Result:
    """Post every combination of the ranges, and give the `best` design, or None, and all the `designs`.

    A range is a text such as "4:24" or "4:24:0.5", or a list of its values. The aim is the greatest `fnpv`
    unless another is given. `require` is such as `{"dscr_min": 1.3}` or `["capacity_mw<=25"]`. With `plan`,
    the best design is recorded under that name in `ledger`.
    """
    project = load(source)
    if plan:
        require_ledger(ledger, "plan")
    ranges = {
        "design_flow": design_flow,
        "units": units,
        "turbine": turbine,
        "pondage_m3": pondage,
        "penstock_diameter_m": penstock_diameter,
    }
    found = sizing.size(project._assumptions, ranges, maximise=maximise, minimise=minimise, require=require)
    document = sizing_document(found, lang, plan)
    if plan and found.best:
        document = recorded(document, found.project_of(found.best), ledger, plan)
    document = result_of(document, project)._document

    def laid_out(form: str) -> Document:
        return replace(document, blocks=[every_design(found)]) if form == "csv" else document

    return Result(document, laid_out)
