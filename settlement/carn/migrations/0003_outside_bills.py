from typing import Any

from django.db import migrations, models


def keep_outside_bills(apps: Any, schema_editor: Any) -> None:
    """Release 0.1.0 only marked the day, and lost the mark when its figures were replaced."""
    day, share, bill = (apps.get_model("carn_accounts", name) for name in ("CarnDay", "CarnShare", "OutsideBill"))
    billed = share.objects.filter(day__in=day.objects.filter(billed_elsewhere=True).values("day"), share_cents__gt=0)
    bill.objects.bulk_create(bill(**row) for row in billed.values("day", "period", "constraint", "area", "share_cents"))


class Migration(migrations.Migration):
    dependencies = [
        ("carn_accounts", "0002_direction"),
    ]

    operations = [
        migrations.CreateModel(
            name="OutsideBill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(db_index=True)),
                ("period", models.PositiveSmallIntegerField()),
                ("constraint", models.CharField(blank=True, max_length=20)),
                ("area", models.CharField(max_length=3)),
                ("share_cents", models.BigIntegerField()),
            ],
        ),
        migrations.RunPython(keep_outside_bills, migrations.RunPython.noop),
    ]
