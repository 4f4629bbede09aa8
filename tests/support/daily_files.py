"""A small day of MEFF's files."""

import io
import zipfile


def row(group, width, **fields):
    """`f6="1,5"` is the sixth field, as it is written."""
    cells = {"f1": '"20350301"', "f2": f'"{group}"', **fields}
    return ";".join(cells.get(f"f{n}", "") for n in range(1, width + 1)) + "\r\n"


def contract(code, subgroup, type_, strike="", bought="", sold="", base="", expiry="20350316"):
    terms = {"f3": f'"{code}"', "f4": f'"{subgroup}"', "f5": f'"{type_}"', "f6": strike}
    return row("M3", 14, **terms, f7=f'"{expiry}"', f10=f'"{bought}"', f11=f'"{sold}"', f12=base)


def contract_type(subgroup, type_, multiplier, cfi, security_type=None, currency="EUR"):
    option = {"f16": f'"{cfi[2]}"', "f18": f'"{cfi[1]}"'} if cfi[0] == "O" else {}
    terms = {"f3": f'"{subgroup}"', "f4": f'"{type_}"', "f5": '"TIPO"', "f6": multiplier}
    kind = f'"{security_type or cfi[0]}"'
    return row("C2", 21, **terms, f8=f'"{currency}"', f14=kind, f21=f'"{cfi}"', **option)


def subgroup(code, underlying):
    return row("C2", 5, f3=f'"{code}"', f4='"GRUPO"', f5=f'"{underlying}"')


def settlement(code, price, **more):
    return row("C2", 18, f3=f'"{code}"', f7="1,0", f8=price, f11="2,0", **more)


CONTRACTS, TYPES = "MCONTRACTS.M3", "CCONTRTYP.C2"
SUBGROUPS, PRICES = "CCONTRGRP.C2", "CCONTRSTAT.C2"
FILES = {
    CONTRACTS: contract("SIBXH5M5", "21", "0900", bought="FIBXH5", sold="FIBXM5", base="0,00")
    + contract("FIBXH5", "21", "0300")
    + contract("FIBXM5", "21", "0300", expiry="20350615")
    + contract("PTEFAM  410H35", "07", "0300", "04,100"),
    TYPES: contract_type("21", "0300", "10,0", "FFICSX")
    + contract_type("07", "0300", "103", "OPASPS"),
    SUBGROUPS: subgroup("21", "FIE") + subgroup("07", "TEF"),
    PRICES: settlement("FIBXH5", "15000,50")
    + settlement("FIBXM5", "15020")
    + settlement("PTEFAM  410H35", "0,125"),
}
EXPECTED = """\
symbol,kind,underlying,close,expiry,strike,style,put_call,legs,eur_rate,multiplier,tick,\
security_id,delta
SIBXH5M5,time_spread,IBX,-19.5,,,,,FIBXH5:1|FIBXM5:-1,,,,,
FIBXH5,future,IBX,15000.5,2035-03-16,,,,,,10,,,
FIBXM5,future,IBX,15020,2035-06-15,,,,,,10,,,
PTEFAM  410H35,option,TEF,0.125,2035-03-16,4.1,american,put,,,103,,,
"""


def write_day(folder, files=FILES, encoding="ascii"):
    folder = folder / "day"
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode(encoding))
    return folder


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()
