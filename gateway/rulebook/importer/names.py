"""The names that MEFF's instructions use, folded as `fold` does."""

import re
import unicodedata

from gateway.instruments.underlyings import IBEX

SHARES = {
    "ACCIONA": "ANA",
    "ACCIONA ENER RE": "ANE",
    "ACCIONA ENERGIA": "ANE",
    "ACCIONA ENERGIA RE": "ANE",
    "ACERINOX": "ACX",
    "ALMIRALL": "ALM",
    "AMADEUS": "AMS",
    "APPLUS": "APPS",
    "ARCELOR MITTAL": "MTS",
    "ATRESMEDIA": "A3M",
    "B SANTANDER": "SAN",
    "BANKINTER": "BKT",
    "CAIXABANK": "CABK",
    "CELLNEX": "CLNX",
    "CIE AUTOMOTIVE": "CIE",
    "COLONIAL": "COL",
    "EBRO FOODS": "EBRO",
    "ENAGAS": "ENG",
    "ENCE": "ENC",
    "ENDESA": "ELE",
    "FERROVIAL": "FER",
    "FLUIDRA": "FDR",
    "GAS NATURAL": "NTGY",
    "GRIFOLS": "GRF",
    "IBERDROLA": "IBE",
    "INDITEX": "ITX",
    "INDRA": "IDR",
    "MAPFRE": "MAP",
    "MEDIASET": "TL5",
    "MELIA": "MEL",
    "MERLIN": "MRL",
    "NATURGY": "NTGY",
    "PHARMA MAR": "PHM",
    "PUIG": "PUI",
    "RED ELECTRICA": "RED",
    "REDEIA": "RED",
    "REPSOL": "REP",
    "SABADELL": "SAB",
    "SACYR": "SCYR",
    "SANTANDER": "SAN",
    "SIEMENS GAMESA": "SGRE",
    "SOLARIA": "SLR",
    "TECNICAS REUNIDAS": "TRE",
    "TELEFONICA": "TEF",
    "UNICAJA": "UNI",
    "VIDRALA": "VID",
    "VISCOFAN": "VIS",
}
NAMED_BY_CODE = ("ACS", "AENA", "BBVA", "FCC", "IAG", "OHL", "ROVI")
UNDERLYINGS: dict[str, tuple[str, ...]] = {
    "BONO 10": ("B10",),
    "IBEX 35": IBEX,
    "IBEX 35 BANCOS": ("IBB",),
    "IBEX 35 ENERGIA": ("IBU",),
    "IBEX 35 IMPACTO DIV": ("FIXD",),
    **{name: (code,) for name, code in SHARES.items()},
    **{code: (code,) for code in (*SHARES.values(), *NAMED_BY_CODE)},
}
FAMILIES = {
    "IBEX 35 FUTURES": "ibex_future",
    "MINI IBEX 35 FUTURES": "mini_ibex_future",
    "MICRO IBEX 35 FUTURES": "micro_ibex_future",
    "IBEX 35 SECTOR FUTURES": "sector_future",
    "SINGLE STOCK FUTURES": "stock_future",
    "IBEX 35 IMPACT DIV FUTURES": "ibex_dividend_future",
    "SINGLE STOCK DIVIDEND FUTURES": "stock_dividend_future",
    "SINGLE STOCK DIVIDEND FUTURES PLUS": "stock_dividend_future_plus",
    "BOND 10 FUTURES": "bond_future",
    "XROLLING FX": "xrolling_fx",
    "IBEX 35 OPTIONS": "ibex_option",
    "STOCK OPTIONS": "stock_option",
    "STRATEGY OPTIONS": "option_strategy",
    "STRATEGY FUTURES": "future_strategy",
    "TIME SPREAD IBEX 35": "ibex_time_spread",
    "TIME SPREAD MINI IBEX 35": "mini_ibex_time_spread",
    "TIME SPREAD IBEX 35 SECTOR FUTURES": "sector_time_spread",
    "TIME SPREAD SINGLE STOCK FUTURES": "stock_time_spread",
    "TIME SPREAD IMPACT DIV FUTURES": "ibex_dividend_time_spread",
    "TIME SPREAD BOND 10": "bond_time_spread",
}
FLUCTUATIONS = {
    "IBEX 35 1ST 2ND EXP": "ibex_near",
    "IBEX 35 REST": "ibex_far",
    "IBEX 35": "ibex_time_spread",
    "ACCIONES": "stock_time_spread",
}


def fold(text: str) -> str:
    """In capitals, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.upper())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", unaccented))
