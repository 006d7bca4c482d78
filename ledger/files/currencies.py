"""The currencies that a code or symbol beside an amount may stand for."""

import re

_SYMBOLS = {
    "₹": "INR",
    "rs re rupees ₨ रु रू": "INR NPR PKR LKR MUR SCR",
    "nrs": "NPR",
    "nu": "BTN",
    "€ euro euros": "EUR",
    "£": "GBP EGP SSP SDG",
    "¥": "CNY JPY",
    "元 rmb 人民币 人民币元 cn¥": "CNY",
    "us$ 美元": "USD",
    "$": "USD AUD CAD NZD SGD HKD TWD FJD LRD NAD ZWG MXN CLP COP ARS",
    "r$": "BRL",
    "₦ n": "NGN",
    "gh₵ ₵": "GHS",
    "ksh kshs": "KES",
    "ush": "UGX",
    "tsh": "TZS",
    "frw rf": "RWF",
    "br birr": "ETB",
    "r": "ZAR",
    "fcfa cfa": "XAF XOF",
    "ar": "MGA",
    "rp": "IDR",
    "₱": "PHP",
    "₫": "VND",
}
_CODES = {symbol: codes.split() for symbols, codes in _SYMBOLS.items() for symbol in symbols.split()}
_KNOWN = {code for codes in _CODES.values() for code in codes}


def is_currency(text: str) -> bool:
    return text.lower() in _CODES or text.upper() in _KNOWN or bool(re.fullmatch("[A-Z]{3}", text))


def is_known_currency(text: str) -> bool:
    """Stricter, for a cell that might hold any three capitals."""
    return text.upper() in _KNOWN or (text.lower() in _CODES and not text.isascii())


def codes_of(currency: str) -> list[str]:
    """The ISO 4217 codes that a code or symbol may mean."""
    return _CODES.get(currency.lower().rstrip("."), [currency.upper()])
