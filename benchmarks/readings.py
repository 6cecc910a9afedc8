"""Times the import of a year of half-hourly readings for 50 meters, on an empty SQLite database in a scratch folder.

The time runs from the upload of one invented CSV file through the API until its job has read, checked and stored it.
It then times the official hourly values of every point for the whole year, and checks that none is missing.

    python benchmarks/readings.py [--meters 50] [--days 365]
"""

import argparse
import os
import tempfile
import time
from datetime import timedelta

import django
import numpy as np


def measure(meters: int, days: int) -> None:
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.core.management import call_command
    from rest_framework.test import APIClient

    from portal import clock
    from portal.demo.cast import create_accounts
    from portal.jobs.runner import run_waiting
    from portal.tables.write import to_csv
    from settlement.metering import register
    from settlement.metering.calc import sample, tables
    from settlement.metering.hours import hours_of
    from settlement.metering.models import Point, Upload

    call_command("migrate", verbosity=0)
    eor, first = create_accounts(is_demo=False).eor, clock.today() - timedelta(days=days)
    codes = [f"P{number:03d}" for number in range(meters // 2)]
    points = tables.POINTS.frame((code, code, "GUA", "", first) for code in codes)
    register.record_tables(points, tables.EQUIPMENT.frame(), eor)
    random = np.random.default_rng(0)
    readings = sample.half_hourly({code: random.normal(20_000, 40_000, days * 24) for code in codes}, first)
    content = to_csv(tables.READINGS, readings)
    client = APIClient(headers={"host": "localhost"})
    client.force_authenticate(eor)

    started, cpu = time.perf_counter(), time.process_time()
    file = SimpleUploadedFile("readings.csv", content)
    response = client.post("/api/v1/metering/uploads/new/", {"readings": file}, secure=True)
    assert response.status_code == 201, response.content
    run_waiting()
    wall, cpu = time.perf_counter() - started, time.process_time() - cpu
    assert Upload.objects.get().summary["readings"] == len(readings)
    print(f"{len(readings):,} readings of {2 * len(codes)} meters, {len(content) / 1e6:.0f} MB: ", end="")
    print(f"imported in {wall:.1f} s wall, {cpu:.1f} s CPU")

    started, last = time.perf_counter(), first + timedelta(days=days - 1)
    hours = sum(int((hours_of(point, first, last)["source"] == "main").sum()) for point in Point.objects.all())
    assert hours == len(codes) * days * 24
    print(f"{hours:,} official hourly values: {time.perf_counter() - started:.1f} s wall")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--meters", type=int, default=50)
    parser.add_argument("--days", type=int, default=365)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ.update(ISTMO_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="portal.settings")
        django.setup()
        measure(options.meters, options.days)


if __name__ == "__main__":
    main()
