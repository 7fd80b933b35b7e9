"""`python -m berge` is the `berge` command of that Python."""

from berge.tools.cli import main

if __name__ == "__main__":
    main()
