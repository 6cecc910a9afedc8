from typing import Any

from django.db import migrations, models


def group_each_by_itself(apps: Any, schema_editor: Any) -> None:
    apps.get_model("notices", "Notice").objects.filter(group="").update(group=models.F("key"))


class Migration(migrations.Migration):
    dependencies = [("notices", "0002_groups_and_choices")]

    operations = [migrations.RunPython(group_each_by_itself, migrations.RunPython.noop)]
