from pathlib import Path

ACI_RATIOS = Path(__file__).parent / "aci_ratios.csv"
