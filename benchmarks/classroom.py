"""A class on one server: a bounded load on loopback, against `esn2 serve --num-procs 2`.

python -m benchmarks.classroom [--visitors 40] [--seconds 60] [--pause 1] [--visits 200]
"""

import argparse
import asyncio
import contextlib
import random
import tempfile
import time
from statistics import median, quantiles
from typing import NamedTuple

import psutil

from benchmarks.servers import Served, serving
from benchmarks.visitor import Visitor
from dashboard.notation import e_notation
from esn2core import log_det_information, parameter_names

SEATED_VISITORS = 2
WORKING_VISITORS = 5
SESSION_AFTERLIFE = 22  # seconds until the server has dropped a closed page


class Arrival(NamedTuple):
    seats: dict[int, Visitor]
    last_page: float  # seconds until it is ready
    slowest_reply: float  # seconds, to the visitors who were there already


def megabytes(process: psutil.Process) -> float:
    total = 0
    for member in [process, *process.children(recursive=True)]:
        with contextlib.suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return total / 2**20


def is_job(process: psutil.Process) -> bool:
    try:
        return any(part.endswith("worker.py") for part in process.cmdline())
    except psutil.NoSuchProcess:
        return False


def jobs(process: psutil.Process) -> int:
    return sum(map(is_job, process.children(recursive=True)))


def cpu_seconds(process: psutil.Process) -> dict[int, float]:
    """Of each server process, without its jobs."""
    members = [each for each in (process, *process.children()) if not is_job(each)]
    return {member.pid: sum(member.cpu_times()[:2]) for member in members}


async def arrive(server: Served, seat: int, **query: object) -> Visitor:
    """Each seat has its own ξ₁ and α₁, which marks its state and defeats the server's caches."""
    view = ("explore", "singularity")[seat % 2]
    own = {"view": view, "xi1": seat / 100, "alpha1": 1 + seat / 97}
    return await Visitor.open(server.url, **(own | query))


async def attend(visitor: Visitor, seat: int, seconds: int, pause: int = 1) -> list[float]:
    """Move τ every `pause` seconds, and check that each reply is this visitor's own, and right."""
    dice, replies, shown = random.Random(f"{seat} {seconds}"), [], []
    start = time.monotonic() + pause * dice.random()
    for move in range(seconds // pause):
        await asyncio.sleep(start + move * pause - time.monotonic())
        tau = (-1) ** move * dice.randint(1, 900) / 100
        reply, link = await visitor.slide("τ", tau)
        if (float(link["xi1"]), float(link["tau"])) != (seat / 100, tau):
            raise SystemExit(f"Seat {seat} was sent another state: {link}")
        replies.append(reply)
        shown.append([float(link[name]) for name in parameter_names()])
    await asyncio.sleep(pause + 1)  # the others finish before this uses the CPU
    readouts = "".join(visitor.texts)
    if link["view"] != "data" and not all(
        e_notation(value) in readouts for value in log_det_information(shown)
    ):
        raise SystemExit(f"Seat {seat} was sent a wrong determinant")
    visitor.texts.clear()
    return replies


async def lecture(server: Served, seats: dict[int, Visitor], seconds: int, pause: int) -> str:
    attending = asyncio.gather(*(attend(v, seat, seconds, pause) for seat, v in seats.items()))
    peak, start = 0.0, cpu_seconds(server.process)
    while not attending.done():
        peak = max(peak, megabytes(server.process))
        await asyncio.sleep(2)
    replies = [reply for visitor in await attending for reply in visitor]
    slow = quantiles(replies, n=20)[-1]
    busy = max(now - start[pid] for pid, now in cpu_seconds(server.process).items()) / seconds
    return (
        f"median reply {median(replies):.3f} s, 95th percentile {slow:.3f} s; "
        f"the busier process works {busy:.0%} of the time; {peak:.0f} MB; "
        f"all {len(replies)} replies are right"
    )


async def rush(server: Served, visitors: int) -> Arrival:
    """The class opens its pages at one moment, while a visitor on each process moves τ."""
    seated = [await arrive(server, seat) for seat in range(102, 102 + SEATED_VISITORS)]
    start = time.monotonic()
    opening = asyncio.gather(*(arrive(server, seat) for seat in range(visitors)))

    async def keep_sliding(visitor: Visitor) -> float:
        dice, slowest = random.Random(0), 0.0
        while not opening.done():
            reply, _ = await visitor.slide("τ", dice.uniform(-9, 9))
            slowest = max(slowest, reply)
            await asyncio.wait([opening], timeout=max(0.0, 1 - reply))
        return slowest

    sliding = asyncio.gather(*map(keep_sliding, seated))
    seats = dict(enumerate(await opening))
    last, slowest = time.monotonic() - start, max(await sliding)
    for visitor in seated:
        visitor.close()
    return Arrival(seats, last, slowest)


async def run(server: Served, visitors: int, seconds: int, pause: int, visits: int) -> None:
    alone = []
    for seat in (100, 101):
        visitor = await arrive(server, seat)
        alone += await attend(visitor, seat, 10)
        visitor.close()
    lone = median(alone)
    print(f"A lone visitor: median reply {lone:.3f} s")

    await asyncio.sleep(SESSION_AFTERLIFE)
    seats, last, slowest = await rush(server, visitors)
    print(
        f"The last of {visitors} pages is ready after {last:.1f} s, "
        f"which is {last / lone:.0f} times a lone visitor's reply"
    )
    print(f"Meanwhile, the slowest reply to a visitor who was there already takes {slowest:.2f} s")
    await asyncio.sleep(SESSION_AFTERLIFE)
    shares = [
        sum(each.status == psutil.CONN_ESTABLISHED for each in child.net_connections())
        for child in server.process.children() or [server.process]
    ]
    print(f"The processes hold {shares} pages")
    print(f"{visitors} visitors: {await lecture(server, seats, seconds, pause)}")

    long_work = {"view": "data", "data_part": "experiment", "repetitions": 500, "n": 2000}
    working = []
    for seat in range(min(WORKING_VISITORS, visitors - 1)):
        seats.pop(seat).close()
        working.append(await arrive(server, seat, **long_work))
    for visitor in working:
        visitor.click("Run")
    outcome = await lecture(server, seats, seconds - 1, pause)
    print(f"{len(seats)} visitors, while {len(working)} more run experiments: {outcome}")
    queued = sum(any("Waiting" in text for text in visitor.texts) for visitor in working)
    print(f"{jobs(server.process)} jobs run, and {queued} were told that they wait")

    start = time.monotonic()
    for visitor in [*working, *seats.values()]:
        visitor.close()
    while jobs(server.process) and time.monotonic() - start < 60:
        await asyncio.sleep(0.05)
    print(f"Their work stops {time.monotonic() - start:.1f} s after their pages close")

    for batch in range(1, 5):
        for seat in range(visits // 4):
            (await arrive(server, seat)).close()
        await asyncio.sleep(SESSION_AFTERLIFE)
        print(f"After {batch * (visits // 4)} more visits: {megabytes(server.process):.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=40, choices=range(2, 101), metavar="N")
    parser.add_argument("--seconds", type=int, default=60, choices=range(5, 301), metavar="N")
    parser.add_argument("--pause", type=int, default=1, choices=range(1, 4), help="between moves")
    parser.add_argument("--visits", type=int, default=200, choices=range(4, 1001), metavar="N")
    parser.add_argument("--num-procs", type=int, default=2, choices=range(1, 9), metavar="N")
    options = parser.parse_args()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        with serving(
            "dashboard", "serve", "--num-procs", str(options.num_procs), log=log
        ) as server:
            asyncio.run(
                run(server, options.visitors, options.seconds, options.pause, options.visits)
            )
        log.seek(0)
        complaints = [line for line in log if not line.startswith("Launching")]
    print(f"The server logged {len(complaints)} lines of complaint", *complaints[:20], sep="\n")


if __name__ == "__main__":
    main()
