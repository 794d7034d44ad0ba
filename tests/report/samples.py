"""A document whose every text would be markup in some format."""

import numpy as np
import pandas as pd

from frprel.report.blocks import Bullets, Caveat, Paragraph, Section, Table
from frprel.report.document import Document

AWKWARD = ["</script><script>alert(1)</script>", "$x$", r"$\frac{$", "[red]", "=1+1", "a_b & 5% #1"]


def awkward_document():
    data = pd.DataFrame({"<b>Beam</b>": AWKWARD, "β": [1 / 3, np.nan, np.inf, -0.001, 10, 2]})
    blocks = [Bullets(AWKWARD), Table("short", AWKWARD[0], data), Table("long", AWKWARD[4], data, long=True)]
    return Document(AWKWARD[0], "1", [Paragraph(AWKWARD[4]), Caveat(AWKWARD[0])], [Section(AWKWARD[0], blocks)])
