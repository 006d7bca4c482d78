from pathlib import Path

import reports.formats.page
from tests.projects import case, command


def test_ctrl_c_keeps_the_old_report_and_is_not_a_failed_check(monkeypatch):
    def half_written(report, path, language):
        path.write_text("half")
        raise KeyboardInterrupt

    command("run", case("china-vat"))
    Path("page.html").write_text("old")
    monkeypatch.setattr(reports.formats.page, "write_page", half_written)
    command("report", "page.html", status=130)
    assert Path("page.html").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["hydroledger.db", "page.html"]
