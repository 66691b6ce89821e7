"""Target reliability indices, given outright or by rule."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from jaxcal.errors import InputError
from jaxcal.inputs.config import shipped
from jaxcal.inputs.fields import Positive, Record, as_list
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.settings import TargetBeta

TargetBetas = Annotated[list[TargetBeta], BeforeValidator(as_list), Field(min_length=1, max_length=100)]
BY_RULE = Idle("the target comes from target_rule or load_modifier")


class TargetRule(Record):
    period: Literal[5, 10, 50] | None
    component: Literal["single_path", "multiple_path", "secondary"] | None

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.period is None) != (self.component is None):
            raise ValueError("needs both period and component")
        return self


class LoadModifier(Record):
    ductility: Positive | None
    redundancy: Positive | None
    importance: Positive | None


class Targets(Record):
    target_betas: Annotated[TargetBetas, BY_RULE]
    target_rule: TargetRule
    load_modifier: LoadModifier

    def listed_targets(self) -> list[float]:
        """Those that hold unless a rule chooses one."""
        return self.target_betas

    def targets(self) -> tuple[list[float], list[str]]:
        """The targets, and a sentence on the rule that chose them, if one did."""
        tables, rule, modifier = shipped("catalogue/targets"), self.target_rule, self.load_modifier
        modified = bool(modifier.model_dump(exclude_none=True))
        if rule.period and modified:
            raise InputError("target_rule and load_modifier each set the target; give only one")
        if rule.period:
            target = tables["by_period"][rule.period][rule.component]
            return [target], [f"The target is Nowak and Szerszen's for {rule.period} years, {rule.component}."]
        if modified:
            eta = (modifier.ductility or 1) * (modifier.redundancy or 1) * (modifier.importance or 1)
            nearest = min(tables["by_load_modifier"], key=lambda entry: (round(abs(entry - eta), 9), -entry))
            if abs(nearest - eta) > 0.025 + 1e-9:
                raise InputError(
                    f"load_modifier: the product of its three factors is {eta:.4g}, but the table of targets covers "
                    "0.95 to 1.1. Give the target itself as target_betas"
                )
            sentence = f"The load modifier is {eta:.4g}; the target is that of the nearest entry, {nearest:g}."
            return [tables["by_load_modifier"][nearest]], [sentence]
        return list(dict.fromkeys(self.listed_targets())), []

    def one_target(self) -> tuple[float, list[str]]:
        targets, rule = self.targets()
        if len(targets) > 1:
            raise InputError(
                "target_betas: this experiment takes one target; sweep several with -m target_betas=3.5,3.8"
            )
        return targets[0], rule
