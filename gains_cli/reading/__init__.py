"""Files to text cells, keeping each row's file and line."""

from gains_cli.reading.dataset import bundled_datasets, locate, read_dataset, root_folders

__all__ = ["bundled_datasets", "locate", "read_dataset", "root_folders"]
