from tests.submissions.situations import morning  # noqa: F401
