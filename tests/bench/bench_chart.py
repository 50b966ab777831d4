from statistics import median
from time import perf_counter

from scheduler import generate_schedule, load_plan
from scheduler.jobs.publishing import chart
from tests.bench import Figure


def measure(folder):
    plan = load_plan("columbia-basin")
    schedule = generate_schedule(plan, 2027)
    seconds = []
    for _ in range(21):
        started = perf_counter()
        chart(plan, schedule, 2027)
        seconds.append(perf_counter() - started)
    milliseconds = median(seconds) * 1000
    yield Figure(
        "redrawing a year's chart", f"{milliseconds:.0f} ms", "", "150 ms", milliseconds <= 150
    )
