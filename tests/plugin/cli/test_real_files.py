"""A log as people type and save it gives the same fix as the clean one."""

import io

import openpyxl
import pytest

CLEAN = """time,body,limb,hs,ic,eye_m,dr_lat,dr_lon
2026-12-21T20:21:14Z,Moon,lower,36.125,-1.2,2.5,21,-38
2026-12-21T20:24:02Z,Vega,,21.95,-1.2,2.5,,
2026-12-21T20:26:47Z,Fomalhaut,,37.335,-1.2,2.5,,
"""
TYPED = """Sight log of the passage

 Date ;UTC;BODY;Limb;Sextant altitude;Index error;HE;DR lat;DR lon
21 Dec 2026;8:21:14 PM; moon ;LL;36º07,5’;1,2 on;2,5 m;21N;38W
;;;;;;;;
December 21, 2026;20:24:02;49;;21°57';1,2;2,5 m;;
21/12/2026;20:26:47;FOMALHAUT;;37 20,1;1,2 on the arc;2,5 m;;
"""


def workbook(text):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append(line.split(";"))
    book.save(saved)
    return saved.getvalue()


def opencpn():
    cells = (line.split(",") for line in CLEAN.splitlines()[1:])
    sights = "".join(
        f'<Sight Body="{body}" Date="{time[:10]}" Time="{time[11:19]}" Measurement="{hs}"'
        ' IndexError="1.2" EyeHeight="2.5"/>'
        for time, body, _, hs, *_ in cells
    )
    return f"<OpenCPNCelestialNavigation>{sights}</OpenCPNCelestialNavigation>".encode()


FORMS = {
    "byte-order mark": TYPED.encode("utf-8-sig"),
    "UTF-16 with tabs": TYPED.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": TYPED.encode("cp1252"),
    "primes and minus signs": CLEAN.replace(",-", ",−").replace("21.95", "21°57′").encode(),
    "xlsx": workbook(TYPED),
    "Sights.xml": opencpn(),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_same_fix(command, form):
    [clean], [found] = (command("fix", "-", "--json", log=log).objects for log in (CLEAN, FORMS[form]))
    assert found["position"] == pytest.approx(clean["position"], abs=1e-9)
    assert found["time"] == clean["time"]


def test_an_ambiguous_date_is_refused_until_its_order_is_given(command):
    log = "date,time,body,hs,eye_m\n03/04/2027,20:00:00,Vega,-0 30.0,3\n"
    refused = command("fix", "-", log=log)
    assert refused.exit_code == 2 and "row 2, column date" in refused.stderr
    [found] = command("reduce", "-", "--json", "--date-order", "mdy", log=log).objects
    assert (found["time"], found["hs_deg"]) == ("2027-03-04T20:00:00Z", -0.5)
