"""What a member pays."""

import sys

from estimator.released.old_paths import OldPathFinder

sys.meta_path.append(OldPathFinder())
