from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("days", "0003_market_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="marketday",
            name="run_for",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="marketsettings",
            name="runs_at_gate",
            field=models.BooleanField(default=False),
        ),
    ]
