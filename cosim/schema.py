"""What every schema of settings is made of."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator


def _refuse_truth_values(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("Input should be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_refuse_truth_values)]
Amount = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Loss = Annotated[Number, Field(ge=0, lt=1)]
Efficiency = Annotated[Positive, Field(le=1)]
Exponent = Annotated[Positive, Field(le=1)]
Name = Annotated[str, Field(coerce_numbers_to_str=True)]
CountOrZero = Annotated[int, BeforeValidator(_refuse_truth_values), Field(ge=0)]
Count = Annotated[int, BeforeValidator(_refuse_truth_values), Field(ge=1)]


class Settings(BaseModel):
    """Frozen, finite, and strict about unknown keys. A field's docstring is its documentation."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


def ordered(*pairs: tuple[str, str], strictly: bool = False) -> Any:
    """A validator that the first key of each pair does not exceed the second, unless it is null."""

    def check(settings: Settings) -> Settings:
        for low, high in pairs:
            least, most = getattr(settings, low), getattr(settings, high)
            if most is not None and (least >= most if strictly else least > most):
                raise ValueError(f"{low} must {'be below' if strictly else 'not exceed'} {high}")
        return settings

    return model_validator(mode="after")(check)
