# One rule for each stage that the plan uses. The rule, its script and its log share a name.
from gaitdrift.engine.rules import StageRule

for stage_rule in [StageRule(PLAN, name, workflow) for name in PLAN.stages]:

    rule:
        name:
            stage_rule.name
        input:
            stage_rule.inputs,
        output:
            **stage_rule.outputs,
        log:
            stage_rule.log,
        wildcard_constraints:
            **stage_rule.constraints,
        params:
            settings=stage_rule.settings,
            files=stage_rule.checksums,
            code=PLAN.code[stage_rule.name],
        localrule: stage_rule.local
        run:
            StageRule(PLAN, rule, workflow).execute(wildcards, log[0])
