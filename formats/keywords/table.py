"""Every keyword, with the function that reads its parameters."""

from berge.formats.keywords import counting, languages, others, sums

ARITHMETIC = {
    **dict.fromkeys((">=", ">", "<=", "<", "="), others.difference),
    "disj": others.disjunction,
    "sdisj": others.droppable_disjunction,
}
_COMMON = {
    **ARITHMETIC,
    "salldiff": counting.soft_all_different,
    "salldiffdp": counting.soft_all_different,
    "salldiffkp": counting.hard_all_different,
    "walldiff": counting.gap_all_different,
    "walldifferent": counting.gap_all_different,
    "alldiff": counting.all_different,
    "sgcc": counting.soft_cardinality,
    "sgccdp": counting.value_cardinality,
    "sgcckp": counting.hard_cardinality,
    "wgcc": counting.gap_cardinality,
    "gcc": counting.cardinality,
    "ssame": counting.soft_same,
    "wsame": counting.gap_same,
    "wsamegcc": counting.same_cardinality,
    "samong": sums.soft_among,
    "samongdp": sums.soft_among,
    "wamong": sums.gap_among,
    "wvaramong": sums.variable_among,
    "wsum": sums.total,
    "wvarsum": sums.variable_total,
    "woverlap": sums.overlap,
    **dict.fromkeys(("wdiverse", "whdiverse", "wtdiverse"), sums.diverse),
    "clique": sums.clique,
    "knapsack": sums.knapsack,
    "knapsackv": sums.knapsack_of_triples,
    "sregular": languages.soft_regular,
    "sregulardp": languages.soft_regular,
    "wregular": languages.weighted_regular,
    "sgrammar": languages.grammar,
    "sgrammardp": languages.grammar,
    "max": others.maximum,
    "smaxdp": others.maximum,
    "MST": others.spanning_tree,
    "smstdp": others.spanning_tree,
}
WCSP_KEYWORDS = {
    **_COMMON,
    "knapsackp": sums.knapsack_of_lists,
    "knapsackc": sums.knapsack_with_conflicts,
    "wcsp": others.nested,
}
CFN_KEYWORDS = {**_COMMON, "cfnconstraint": others.nested}
