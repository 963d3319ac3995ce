"""Small made-up files in the layouts of the outside sources, and a way to import them."""

import re

import pandas as pd
from typer.main import get_command
from typer.testing import CliRunner

from cosim.cli import app

HOUR = pd.Timedelta(hours=1)
IMPORTERS = get_command(app).commands["import"].commands


def hours(start, count, timezone="UTC", freq="h"):
    return pd.date_range(start, periods=count, freq=freq, tz=timezone)


def save(path, lines, encoding="utf-8"):
    path.write_text("\n".join(lines) + "\n", encoding=encoding)
    return path


def lacking_options(message, importer):
    """The options in a message that neither this importer has, nor one that it names."""
    lacking = set()
    for at, part in enumerate(re.split(r"`cosim import ([\w-]+[^`]*)`", message)):
        command = IMPORTERS[part.split()[0] if at % 2 else importer]
        options = {"--help", *(option for param in command.params for option in param.opts)}
        lacking |= set(re.findall(r"(?<![\w-])--[a-z][\w-]*", part)) - options
    return lacking


def invoke(*arguments):
    """Every import in the tests also shows that its messages advise only what the command has."""
    result = CliRunner().invoke(app, ["import", *map(str, arguments)], catch_exceptions=False)
    assert not lacking_options(result.output, arguments[0]), result.output
    return result


def imported(out, *arguments):
    """The written table, read without cosim and with its times in UTC, and what was printed."""
    result = invoke(*arguments, "--out", out)
    assert result.exit_code == 0, result.output
    table = pd.read_csv(out, index_col=0)
    if table.index.name == "time":
        table.index = pd.to_datetime(table.index, utc=True)
    return table, result.output


def refusal(out, *arguments):
    result = invoke(*arguments, "--out", out)
    assert result.exit_code == 2, result.output
    assert not out.exists()
    return result.output


def svk_lines(times, columns):
    """`columns` maps (first header, second header, zone) to values."""
    header = [",".join(["", *(key[row] for key in columns)]) for row in range(3)]
    header[2] = f"{times[0].year}{header[2]}"
    rows = [
        ",".join([f"{t.day}.{t.month}.{t.year} {t.hour}:00", *(f'"{value:,}"' for value in values)])
        for t, *values in zip(times, *columns.values(), strict=True)
    ]
    return [*header, ",MWh" * len(columns), "," * len(columns), *rows]


def old_price_lines(area, day, prices, currency="EUR"):
    """`prices` are pairs of the hour on the clock and the text in the cell."""
    header = f'"MTU (CET/CEST)","Day-ahead Price [{currency}/MWh]","Currency","BZN|{area}"'
    return [header] + [
        f'"{day} {hour:02}:00 - {day} {hour + 1:02}:00","{price}","{price and currency}"'
        for hour, price in prices
    ]


def new_intervals(times):
    """As in the new exports, which name the clock only beside a change."""

    def spelled(time):
        is_near = (time - HOUR).utcoffset() != (time + HOUR).utcoffset()
        return f"{time:%d/%m/%Y %H:%M:%S}" + (f" ({time:%Z})" if is_near else "")

    return [f'"{spelled(time)} - {spelled(time + (times[1] - times[0]))}"' for time in times]


def new_load_lines(times, area, loads_mw):
    header = '"MTU (CET/CEST)","Area","Actual Total Load (MW)","Day-ahead Total Load Forecast (MW)"'
    rows = zip(new_intervals(times), loads_mw, strict=True)
    return [header, *(f'{interval},"{area}","{load}","1.00"' for interval, load in rows)]


def ninja_lines(times, output_kw, capacity_kw=2000):
    return [
        "# Renewables.ninja Wind power (Point API) - 50.000, 10.000 - Version: 1.1",
        "# Units: time in UTC, local_time in Europe/Berlin, electricity in kW",
        f'# {{"units": {{"time": "UTC"}}, "params": {{"capacity": "{capacity_kw}"}}}}',
        "time,local_time,electricity",
        *(
            f"{time:%Y-%m-%d %H:%M},{time + HOUR:%Y-%m-%d %H:%M},{kw}"
            for time, kw in zip(times, output_kw, strict=True)
        ),
    ]


def pvgis_lines(times, headers, rows, peak_kw=None):
    plant = [f"Nominal power of the PV system (c-Si) (kWp):\t{peak_kw}"] if peak_kw else []
    return [
        "Latitude (decimal degrees):\t40.000",
        "Radiation database:\tPVGIS-SARAH3",
        "",
        *plant,
        f"time,{headers},H_sun,T2m,WS10m,Int",
        *(f"{t:%Y%m%d:%H}10,{row},20.5,9.1,2.2,0.0" for t, row in zip(times, rows, strict=True)),
        "",
        "H_sun: Sun height (degree)",
        "PVGIS (c) European Union, 2001-2024",
    ]


def smhi_lines(header, rows):
    return [
        "Stationsnamn;Stationsnummer;Stationsnät;Mäthöjd (meter över marken)",
        "Påhittad;1;SMHIs stationsnät;2.0",
        "",
        f"{header};Lufttemperatur;Kvalitet;;Tidsutsnitt:",
        f"{rows[0]};G;;Tidsperiod (fr.o.m.) = 2020-01-01 00:00:00 (UTC)",
        *(f"{row};G" for row in rows[1:]),
        ";" * (header.count(";") + 4) + "Samplingstid = 24 timmar",
    ]


def smhi_daily_lines(temperatures_by_day):
    rows = [f"{day} 00:00:01;{day} 23:59:59;{day};{c}" for day, c in temperatures_by_day.items()]
    return smhi_lines("Från Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn", rows)
