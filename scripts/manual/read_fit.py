"""Takes the fit of docs/files.md into pandas and NumPy. The manual's test runs it."""
import json

import numpy as np
import pandas as pd

fields: pd.DataFrame = pd.read_csv("out/hall/fields.csv", parse_dates=["t"])
print(fields.groupby("t")["m"].sum() * 0.25)  # the mass, since a cell has the area 0.25

with open("out/hall/fit.json", encoding="utf-8") as file:
    size: list[int] = json.load(file)["game"]["grid"]["size"]
m = fields["m"].to_numpy().reshape(-1, *size)  # over time, x and y
print(m.shape, np.isnan(m[0]).sum(), "cells in the pillar")
