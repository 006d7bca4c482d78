"""Turbines, a pond and costs that scale, for the random projects that have a river."""

import random


def with_plant(project, seed):
    """From a generator of its own, so that the rest of the project is the same with it or without."""
    draw, energy = random.Random(f"plant {seed}"), project["energy"]
    if "river" not in energy or draw.random() < 0.3:
        return project
    del energy["capacity_mw"]
    energy["dry_months"] = [12, 1, 2, 3]
    energy["river"] = {
        "monthly_flows": energy["river"]["monthly_flows"],
        "gross_head_m": 55,
        "head_loss": "5%",
        "design_flow": 4,
        "turbine": draw.choice(["francis", "kaplan", "crossflow"]),
        "units": draw.randint(1, 3),
        "minimum_flow": "20%",
        "pondage_m3": draw.choice([0, 9000]),
        "peak_hours": 6,
    }
    size, estimated = draw.choice([("design_flow", 3.5), ("capacity_mw", 2), ("units", 2)])
    project["assets"]["plant"]["scales"] = {"with": size, "from": estimated, "exponent": 0.3}
    sales = project["sales"]
    if "peak" in sales:
        del sales["grid"]["hours"]
        sales["grid"]["time"], sales["peak"]["time"] = "off-peak", "peak"
    return project
