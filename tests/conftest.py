import gc


def pytest_collection_finish():
    """The libraries and the tests live to the end, so collections need not walk them."""
    gc.freeze()
    gc.set_threshold(20_000)
