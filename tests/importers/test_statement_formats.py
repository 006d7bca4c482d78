"""OFX, MT940 and CAMT.053, each with one receipt and one payment."""

import pytest

OFX = """OFXHEADER:100
DATA:OFXSGML

<OFX><BANKMSGSRSV1><STMTTRNRS><STMTRS><CURDEF>EUR<BANKACCTFROM><ACCTID>77</BANKACCTFROM><BANKTRANLIST>
<STMTTRN><TRNTYPE>CREDIT<DTPOSTED>20250114120000[+1:CET]<TRNAMT>5200,00<NAME>Grid<MEMO>Energy</STMTTRN>
<STMTTRN><TRNTYPE>DEBIT<DTPOSTED>20250217<TRNAMT>-180.50<NAME>Oil &amp; Co</STMTTRN>
</BANKTRANLIST></STMTRS></STMTTRNRS></BANKMSGSRSV1></OFX>
"""
MT940 = """:20:1
:25:77
:28C:1
:60F:C250101EUR1000,00
:61:2501140114C5200,00NTRFNONREF
:86:Grid Energy
:61:2502180217RC180,5NTRFNONREF
:86:Oil & Co
:62F:C250228EUR6019,50
"""
ENTRY = """<Ntry><Amt Ccy="EUR">{}</Amt><CdtDbtInd>{}</CdtDbtInd><Sts>{}</Sts><BookgDt><Dt>{}</Dt></BookgDt>
<AddtlNtryInf>{}</AddtlNtryInf></Ntry>"""
BALANCE = (
    '<Bal><Tp><CdOrPrtry><Cd>{}</Cd></CdOrPrtry></Tp><Amt Ccy="EUR">{}</Amt><CdtDbtInd>CRDT</CdtDbtInd></Bal>'
)
CAMT = f"""<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt>
{BALANCE.format("OPBD", "1000.00")}{BALANCE.format("CLBD", "6019.50")}
{ENTRY.format("5200.00", "CRDT", "BOOK", "2025-01-14", "Grid Energy")}
{ENTRY.format("180.50", "DBIT", "BOOK", "2025-02-17", "Oil &amp; Co")}
{ENTRY.format("9.00", "DBIT", "PDNG", "2025-02-28", "Fee")}
</Stmt></BkToCstmrStmt></Document>
"""
TABLE = "Date,Details,Amount\n2025-01-14,Grid Energy,5200\n2025-02-17,Oil & Co,-180.50\n"
FORMATS = {"ofx": OFX, "mt940": MT940, "camt": CAMT}


@pytest.mark.parametrize("layout", FORMATS)
def test_each_gives_the_entries_and_keys_of_the_same_statement_as_a_table(desk, layout):
    expected, keys = desk.read(TABLE, "EUR"), [entry.key for entry in desk.entries]
    assert desk.read(FORMATS[layout], "EUR") == expected
    assert ([entry.key for entry in desk.entries], desk.source.layout, desk.source.warnings) == (
        keys,
        layout,
        [],
    )
    assert "another currency, EUR" in desk.refusal(FORMATS[layout], "INR")
    assert "cut short" in desk.refusal(FORMATS[layout][:-26], "EUR")


@pytest.mark.parametrize("text", [MT940, CAMT])
def test_the_closing_balance_shows_a_lost_line(desk, text):
    desk.read(text.replace("6019", "6000"), "EUR")
    assert "closes at 6,000.50, but its lines lead to 6,019.50" in desk.source.warnings[0]


def test_several_accounts_are_kept_apart(desk):
    entries = desk.read(MT940 + MT940.replace(":25:77", ":25:88"), "EUR")
    assert [entry[1][0] for entry in entries[1:3]] == ["Bank statement 77", "Bank statement 88"]


def test_an_ofx_debit_with_no_sign_is_a_payment(desk):
    assert desk.read(OFX.replace("-180", "180"), "EUR")[1][1][1] == -18050


def test_entities_are_never_expanded(desk):
    assert "declares entities" in desk.refusal(
        CAMT.replace("<Doc", '<!DOCTYPE d [<!ENTITY a "b">]><Doc'), "EUR"
    )
