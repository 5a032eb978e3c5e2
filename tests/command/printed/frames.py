"""python frames.py > pandas.txt"""

import numpy as np
import pandas as pd


def show(name: str, value: object) -> None:
    print(f"==== {name}\n{value}".rstrip("\n"))


print(f"pandas {pd.__version__}, NumPy {np.__version__}")
one = pd.Series([1, 5, 26, 140])
cells = pd.DataFrame([[9] * 4, [*one], [9] * 4, [3, 4, 6, 10]]).set_axis(
    ["mass", "mean", "sq", "cube"], axis=1
)
two = cells[cells.mass < 9]
unnamed = pd.DataFrame(cells.to_numpy())[cells.mass < 9]
counted = pd.Series(np.repeat(range(4), one), name="successes").value_counts()

show("one: series", one)
show("one: named series", one.rename("moment").astype(float))
show("row: as a series", two.iloc[0])
show("one: frame of one row", two.head(1))
show("one: unnamed frame of one row", unnamed.head(1))
show("one: frame of one column", one.to_frame())
show("one: to_csv of a series", one.to_csv())
show("one: to_csv of one row", two.head(1).to_csv())
show("one: sorted value_counts", counted.sort_index())
show("one: array", repr(one.to_numpy()))
show("doubt: to_csv of a series, no index", one.to_csv(index=False))
show("gap: value_counts", counted)
show("gap: to_csv of value_counts", counted.to_csv())
show("gap: filtered series", one[one != 26])
show("two: filtered frame", two)
show("two: filtered frame of floats", two.astype(float))
show("two: unnamed filtered frame", unnamed)
show("two: named index", two.rename_axis("cell"))
show("two: index of words", two.set_axis(["in", "out"]))
show("two: to_string, no index", two.to_string(index=False))
show("two: to_csv", two.to_csv())
show("two: to_csv, no index", two.to_csv(index=False))
show("two: to_csv, unnamed", unnamed.to_csv())
show("two: to_csv, tabs", two.to_csv(sep="\t"))
show("two: to_csv, spaces", two.to_csv(sep=" "))
show("two: to_csv, no index label", two.to_csv(index_label=False))
show("two: array", two.to_numpy())
show("dense: array", np.einsum("i,j,k", *[[1, 2]] * 3))
show("dense: repr", repr(np.einsum("i,j,k", *[[1.0, 2.0]] * 3)))

sizes = pd.DataFrame({"id": range(11, 16), "size": [0.5, 1.5, 0.5, 2.5, 8], "weight": [7, 1, 7, 5, 2]})
kept = sizes[sizes["size"] > 1]
drawn = kept["size"].repeat(kept.weight)
show("samples: series", pd.Series([1.5, 2.5, 8]))
show("samples: filtered series", kept["size"])
show("samples: filtered frame", kept[["size"]])
show("samples: unnamed filtered frame", kept["size"].rename(None).to_frame())
show("samples: to_csv", kept["size"].to_csv())
show("samples: to_csv, no index", kept["size"].to_csv(index=False))
show("samples: to_csv, unnamed and no index", kept["size"].rename(None).to_csv(index=False))
show("samples: to_csv after reset_index", kept["size"].reset_index().to_csv(index=False))
show("points: filtered frame", kept[["size", "weight"]])
show("points: weights first", kept[["weight", "size"]].to_csv(index=False))
show("points: places as the index", kept.set_index("size")[["weight"]])
show("points: value_counts", drawn.value_counts())
show("points: unnamed value_counts", drawn.rename(None).value_counts())
show("points: to_csv of value_counts", drawn.value_counts().to_csv())
show("points: to_csv of unnamed value_counts", drawn.rename(None).value_counts().to_csv())
show("points: value_counts as a frame", drawn.value_counts().reset_index())
show("points: sizes of groups", drawn.groupby(drawn).size())
show(
    "points: unnamed to_csv, no index", pd.DataFrame(kept[["size", "weight"]].to_numpy()).to_csv(index=False)
)

batches = pd.DataFrame({"successes": [0, 3, 0, 14], "trials": [5, 10, 5, 30]})
some = batches[batches.successes > 0]
show("trials: filtered frame", some)
show("trials: to_csv, trials first", some[["trials", "successes"]].to_csv())
show("trials: named index", some.rename_axis("batch"))
