/* These words are part of a stored format: add to them, and change none. */
#include "rtl/certificate/parts.h"

#define AT(member) offsetof(Witness, member)

const WitnessPart WITNESS_PARTS[] = {
    {"original_of", PART_BLOCK_NUMBERS, AT(original_of), 0},
    {"invariants", PART_BLOCK_CODE, AT(invariants), 0},
    {"restated", PART_BLOCK_CODE, AT(restated), 0},
    {"slots", PART_CATALOG, AT(slots), 0},
    {"callees", PART_FUNCTIONS, AT(callees), 0},
    {"live", PART_BLOCK_SETS, AT(live_in), AT(sets)},
    {"rules", PART_RULES, AT(equations.rules), 0},
    {"catalog", PART_CATALOG, AT(equations.catalog), 0},
    {"reached", PART_BLOCK_FLAGS, AT(equations.reached), 0},
    {"equations", PART_BLOCK_SETS, AT(equations.at_entry), AT(equations.sets)},
    {0}};

#define RULE(member) {#member, ATTRIBUTE_FLAG, offsetof(EquationRules, member)}

const Attribute RULE_ATTRIBUTES[] = {
    RULE(alias_analysis), RULE(alias_by_type), RULE(alias_by_root), RULE(store_forwarding),
    RULE(across_calls),   RULE(glb),           RULE(constants),     {0}};
