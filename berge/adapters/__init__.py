"""berge behind the interfaces of other tools. Each adapter uses only the names that `berge` exports."""
