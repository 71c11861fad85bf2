"""scikit-learn's base classes if it is installed, and else the little of them that is needed."""

import inspect
from typing import TYPE_CHECKING, Any, Self


class _Plain:
    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        if unknown := params.keys() - self.get_params().keys():
            raise ValueError(f"there is no parameter {min(unknown)!r}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        given = {name: repr(value) for name, value in self.get_params().items()}
        changed = [
            f"{name}={it}" for name, it in given.items() if it != repr(defaults[name].default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"


class _NotFitted(ValueError, AttributeError):
    pass


if TYPE_CHECKING:
    Estimator = _Plain
    NotFittedError = _NotFitted
else:
    try:
        from sklearn import base
        from sklearn.exceptions import NotFittedError
    except ImportError:
        Estimator, NotFittedError = _Plain, _NotFitted
    else:

        class Estimator(
            base.ClassNamePrefixFeaturesOutMixin,
            base.TransformerMixin,
            base.ClusterMixin,
            base.BaseEstimator,
        ):
            def __sklearn_tags__(self) -> Any:
                tags = super().__sklearn_tags__()
                tags.input_tags.pairwise = tags.input_tags.positive_only = (
                    self.metric == "precomputed"
                )
                return tags
