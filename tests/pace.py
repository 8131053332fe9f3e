"""A plugin that shortens a whole run and changes no test. `tools/run.py` loads it."""

import gc

import pytest

# The long files go first, so that no worker starts one as the others finish. Add any of over 20 s.
# The first two compile different kernels, which each then finds on the disk.
LONGEST = (
    "tests/cli/test_selection.py",
    "tests/psha/test_verification.py",
    "tests/test_manual.py",
    "tests/web/project/test_tabs.py",
    "tests/web/test_page.py",
    "tests/jobs/project/test_project.py",
    "tests/jobs/selection/test_esm.py",
    "tests/records/formats/test_real_files.py",
    "tests/records/test_batch.py",
    "tests/regression/test_fitting.py",
    "tests/psha/test_peer_faults.py",
    "tests/test_damaged_input.py",
    "tests/test_machine_failures.py",
    "tests/regression/test_own_form.py",
    "tests/test_site.py",
    "tests/regression/test_crossed.py",
    "tests/cli/design/test_code_spectra.py",
    "tests/jobs/hazard/test_maps.py",
    "tests/test_docstrings.py",
    "tests/test_examples.py",
    "tests/web/records/test_review.py",
    "tests/web/test_grid.py",
    "tests/cli/records/test_records.py",
    "tests/design/test_sensitivity.py",
    "tests/test_names_stay_text.py",
    "tests/cli/regression/test_fit.py",
)


def pytest_configure(config):
    # The libraries make many lasting objects, and searching them for garbage as often as Python
    # does would take a tenth of the run. The command raises this threshold too.
    gc.set_threshold(50_000)
    config.option.loadscopereorder = False  # or xdist would sort the files by their count of tests


def pytest_collection_modifyitems(items):
    ranks = {name: rank for rank, name in enumerate(LONGEST)}
    items.sort(key=lambda item: ranks.get(item.nodeid.partition("::")[0], len(ranks)))


@pytest.hookimpl(trylast=True)
def pytest_collection_finish():
    gc.collect()
    gc.freeze()  # the modules and the tests themselves last to the end
