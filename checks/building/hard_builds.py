"""Compares three hard builds with fontmake's, as `builds` does those of the corpus."""

from checks.building.builds import check
from checks.common.cases import main
from checks.families.lists import project_builds

if __name__ == "__main__":
    main(__doc__, check, project_builds())
