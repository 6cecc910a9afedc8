"""A base for rows that are written once."""

from typing import Any, NoReturn

from django.db import models


def _refuse() -> NoReturn:
    raise TypeError("The books are append-only: post a correction instead.")


class PermanentRows(models.QuerySet[Any]):
    def update(self, **values: Any) -> NoReturn:
        _refuse()

    def delete(self) -> NoReturn:
        _refuse()


class Permanent(models.Model):
    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            _refuse()
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        _refuse()
