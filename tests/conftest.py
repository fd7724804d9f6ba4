import pytest

pytest.register_assert_rewrite("harness")

SKIPPED = 77


def pytest_sessionfinish(session, exitstatus):
    """Lets CTest show a file whose tests were all skipped as skipped."""
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if exitstatus == 0 and "skipped" in outcomes and "passed" not in outcomes:
        session.exitstatus = SKIPPED
