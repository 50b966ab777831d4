from dataclasses import replace
from datetime import timedelta
from statistics import median

import scheduler
from tests.bench import Figure, seconds
from tests.support import plan_at

AREAS = 12


def measure(folder):
    """What the table of a state's year costs to check after an edit that breaks one row."""
    areas = "".join(
        f'[[areas]]\nname = "Area {n}"\noriginator = "K{n}"\nlocations = ["040{2 * n + 1:03}"]\n'
        f'sunset = {{ place = "Town {n}", latitude = 35, longitude = {-95 - n / 2} }}\n'
        for n in range(AREAS)
    )
    text = plan_at(35.47, -97.52, "America/Chicago") + '[rmt]\nlocal_months = ["May", "Nov"]\n'
    (folder / "plan.toml").write_text(text + areas)
    plan = scheduler.load_plan(folder / "plan.toml")
    year = scheduler.generate_schedule(plan, 2027)
    first, *rest = year.tests
    edited = replace(year, tests=(replace(first, start=first.start - timedelta(hours=3)), *rest))
    took = median(seconds(lambda: scheduler.check_schedule(plan, edited)) for _ in range(15))
    what = f"Checking a year of {len(year.tests)} tests in {AREAS} areas"
    yield Figure(what, f"{took * 1000:.0f} ms", "", "150 ms", took < 0.15)
