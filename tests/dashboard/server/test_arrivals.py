import asyncio
import time

from dashboard.server.arrivals import Arrivals
from tests.dashboard.loops import run_apart


def work(seconds):
    start = time.thread_time()
    while time.thread_time() - start < seconds:
        pass


def test_pages_are_built_in_order_and_after_a_slider_reply():
    done = []

    async def slider():
        for _ in range(10):  # a reply takes many turns of the loop
            await asyncio.sleep(0)
            work(0.005)
        done.append("slider")

    async def main():
        arrivals, sliding = Arrivals(), []

        async def page(number):
            await arrivals.turn()
            done.append((number, arrivals.waiting))
            if number == 0:
                sliding.append(asyncio.create_task(slider()))
            work(0.02)

        await asyncio.gather(*map(page, range(3)))

    run_apart(main())
    assert done == [(0, 2), "slider", (1, 1), (2, 0)]


def test_sliders_that_never_rest_do_not_shut_out_a_page():
    async def main():
        turn = asyncio.create_task(Arrivals().turn())
        for _ in range(1000):
            if turn.done():
                return True
            work(0.003)
            await asyncio.sleep(0)
        return False

    assert run_apart(main())
