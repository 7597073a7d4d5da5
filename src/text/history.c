/*
 * What each name meant at each point of the unit. libclang reports definitions and inclusions in
 * order, but neither #undef nor pop_macro, and it does not say in which visit to a file it skipped
 * a branch. So we walk the directives again, with its record as the guide: a #define or #include
 * was active if it is the record's next event. No #if expression is evaluated. Where it stays in
 * doubt whether an #undef was active, the name's meaning is unknown, and expanding it fails.
 */
#include "src/text/table.h"

typedef struct {
    MacroTable *table;
    const Preprocessing *record;
    int definition, inclusion; /* the next of each in the record */
    int time;
} Replay;

static const MacroDefinition *next_definition(const Replay *replay)
{
    const Preprocessing *record = replay->record;
    if (replay->definition == record->definitions.count)
        return NULL;
    const MacroDefinition *definition = &record->definitions.at[replay->definition];
    bool is_next = replay->inclusion == record->inclusions.count ||
                   definition->order < record->inclusions.at[replay->inclusion].order;
    return is_next ? definition : NULL;
}

/* Where the next definition or inclusion is written, or NULL after the last. */
static const SourceRange *next_event(const Replay *replay)
{
    const MacroDefinition *definition = next_definition(replay);
    if (definition)
        return &definition->range;
    bool has_inclusion = replay->inclusion < replay->record->inclusions.count;
    return has_inclusion ? &replay->record->inclusions.at[replay->inclusion].range : NULL;
}

static Meaning current_meaning(const Macro *macro)
{
    return macro && macro->history.count ? VEC_LAST(macro->history) : (Meaning){0};
}

static void set_meaning(Replay *replay, Macro *macro, Meaning meaning)
{
    meaning.time = replay->time;
    macro->is_used |= meaning.definition != NULL;
    VEC_PUSH(replay->table->arena, macro->history, meaning);
}

/* For a directive on the macro that is inactive here, or may be. */
static void disturb(Replay *replay, Macro *macro, Activity activity)
{
    Meaning meaning = current_meaning(macro);
    meaning.is_disturbed = true;
    meaning.is_unknown |= activity == MAYBE_ACTIVE;
    if (meaning.definition)
        set_meaning(replay, macro, meaning);
}

static Activity activity_of(const Visit *visit, int branch)
{
    return branch == NO_DIRECTIVE ? ACTIVE : visit->activity[branch];
}

static bool is_recursive(const Visit *visit)
{
    for (const Visit *outer = visit->parent; outer; outer = outer->parent)
        if (outer->file == visit->file)
            return true;
    return false;
}

/* The outcome of the branch's own test, if that only asks whether a name is defined. */
static Activity evaluate_test(const Replay *replay, const File *file, int branch)
{
    if (file->view.directives.at[branch].kind == DIRECTIVE_ELSE)
        return ACTIVE;
    bool when_defined;
    const char *name = branch_tested_name(file, branch, &when_defined);
    const Macro *macro = name ? table_find(replay->table, name) : NULL;
    Meaning meaning = current_meaning(macro);
    bool may_be_builtin = name && !macro && g_str_has_prefix(name, "__");
    if (!name || may_be_builtin || meaning.is_unknown)
        return MAYBE_ACTIVE;
    return (meaning.definition != NULL) == when_defined ? ACTIVE : INACTIVE;
}

/* `reached` says whether the conditional was still looking for its branch. */
static Activity decide_branch(const Replay *replay, const Visit *visit, int branch,
                              Activity reached)
{
    const File *file = visit->file;
    const DirectiveNote *note = &file->notes[branch];
    const SourceRange *event = next_event(replay);
    bool holds_event = event && event->file == file->source &&
                       branch_holds(file, branch, event->begin, event->begin);
    /* In a file that includes itself, the event may belong to the outer visit. */
    if (holds_event && !is_recursive(visit))
        return ACTIVE;
    if (reached == INACTIVE)
        return INACTIVE;
    if (note->times_skipped == 0)
        return reached;
    bool is_only_visit = file->visits.count == 1 && (file->guard || file->is_once);
    if (is_only_visit || note->times_skipped >= file->inclusion_count ||
        (note->leaves_trace && !holds_event))
        return INACTIVE;
    Activity test = evaluate_test(replay, file, branch);
    return MIN(reached, test);
}

static void replay_pragma(Replay *replay, File *file, int index, Activity activity)
{
    Scanner operands = directive_operands(file, index);
    Token word = lex_token(&operands);
    file->is_once |= token_is(&word, "once") && activity == ACTIVE;
    bool pushes = token_is(&word, "push_macro");
    if (!pushes && !token_is(&word, "pop_macro"))
        return;
    lex_token(&operands);
    Token quoted = lex_token(&operands);
    if (quoted.kind != TOKEN_STRING || activity == MAYBE_ACTIVE) {
        if (activity != INACTIVE && !file->source->is_system)
            replay->table->fault = "a push_macro or pop_macro pragma cannot be followed";
        return;
    }
    g_autofree char *name = g_strndup(quoted.text + 1, strlen(quoted.text) - 2);
    Macro *macro = table_add(replay->table, intern(name));
    if (activity == ACTIVE && pushes) {
        VEC_PUSH(replay->table->arena, macro->pushed, current_meaning(macro));
    } else if (!pushes) {
        if (activity == ACTIVE && macro->pushed.count) {
            set_meaning(replay, macro, macro->pushed.at[--macro->pushed.count]);
            VEC_LAST(macro->history).is_restored = true;
        }
        disturb(replay, macro, INACTIVE);
    }
}

static const Visit *visit_file(Replay *replay, File *file, const Visit *parent, int directive);

static void replay_inclusion(Replay *replay, const Visit *parent, int directive)
{
    const SourceFile *included = replay->record->inclusions.at[replay->inclusion++].included;
    if (!included)
        return;
    File *file = table_file(replay->table, included);
    /* The record also lists inclusions that the preprocessor passed over. */
    const SourceRange *event = next_event(replay);
    bool is_guarded = file->is_once || current_meaning(file->guard).definition;
    bool shows_entry = event && event->file == included && !file->visits.count;
    if (!is_guarded || shows_entry)
        visit_file(replay, file, parent, directive);
}

static bool is_next_event(const Replay *replay, const File *file, const Directive *directive)
{
    const SourceRange *event = next_event(replay);
    return event && event->file == file->source && directive->begin <= event->begin &&
           event->begin < directive->end &&
           (directive->kind == DIRECTIVE_DEFINE) == (next_definition(replay) != NULL);
}

static bool names_system_header(const File *file, int index)
{
    Scanner operands = directive_operands(file, index);
    return lex_token(&operands).text[0] == '<';
}

static void replay_directive(Replay *replay, Visit *visit, int index)
{
    File *file = visit->file;
    const Directive *directive = &file->view.directives.at[index];
    const DirectiveNote *note = &file->notes[index];
    Activity activity = activity_of(visit, directive->branch);
    if (note->macro)
        VEC_PUSH(replay->table->arena, note->macro->touches, replay->time);
    if (directive->kind == DIRECTIVE_PRAGMA) {
        replay_pragma(replay, file, index, activity);
    } else if (directive->kind == DIRECTIVE_INCLUDE) {
        if (activity != INACTIVE && is_next_event(replay, file, directive))
            replay_inclusion(replay, visit, index);
        else if (!file->source->is_system && !names_system_header(file, index))
            VEC_PUSH(replay->table->arena, replay->table->unseen_inclusions, replay->time);
    } else if (note->definition && activity != INACTIVE && is_next_event(replay, file, directive)) {
        replay->definition++;
        set_meaning(replay, note->macro, (Meaning){.definition = note->definition, .visit = visit});
    } else if (note->definition) {
        disturb(replay, note->macro, INACTIVE);
    } else if (note->macro && activity == ACTIVE) {
        set_meaning(replay, note->macro, (Meaning){0});
    } else if (note->macro) {
        disturb(replay, note->macro, activity);
    }
}

static const Visit *visit_file(Replay *replay, File *file, const Visit *parent, int directive)
{
    Arena *arena = replay->table->arena;
    int count = file->view.directives.count;
    Visit *visit = ARENA_NEW(arena, Visit);
    *visit = (Visit){file, parent, directive, ARENA_ARRAY(arena, uint8_t, count),
                     ARENA_ARRAY(arena, int, count + 1)};
    VEC_PUSH(arena, file->visits, visit);
    /* For each #if: whether its conditional has yet to take a branch. */
    uint8_t *undecided = ARENA_ARRAY(arena, uint8_t, count);
    for (int i = 0; i < count; i++) {
        const Directive *at = &file->view.directives.at[i];
        visit->times[i] = ++replay->time;
        if (directive_opens_conditional(at))
            undecided[i] = activity_of(visit, at->branch);
        if (directive_opens_branch(at) && at->head != NO_DIRECTIVE) {
            visit->activity[i] = decide_branch(replay, visit, i, undecided[at->head]);
            undecided[at->head] = MIN(undecided[at->head], ACTIVE - visit->activity[i]);
        } else {
            replay_directive(replay, visit, i);
        }
    }
    visit->times[count] = ++replay->time;
    return visit;
}

static void replay_command_line(Replay *replay)
{
    MacroTable *table = replay->table;
    for (const SourceRange *event; (event = next_event(replay)) && !event->file;) {
        const MacroDefinition *given = next_definition(replay);
        if (!given) {
            replay_inclusion(replay, NULL, NO_DIRECTIVE);
            continue;
        }
        replay->definition++;
        Definition *definition = ARENA_NEW(table->arena, Definition);
        definition->text = (Scanner){given->text, 0, strlen(given->text)};
        Macro *macro = table_add(table, intern(given->name));
        VEC_PUSH(table->arena, macro->definitions, definition);
        set_meaning(replay, macro, (Meaning){.definition = definition});
    }
}

/* Whether the text holds `pop_macro(` other than as a #pragma line: _Pragma may run it. */
static bool hides_pop_macro(const File *file)
{
    const char *text = file->source->text;
    size_t length = file->source->length;
    for (size_t at = 0; (at = file_search(file, at, "pop_macro(")) < length; at++) {
        size_t word_end = at;
        while (word_end > 0 && g_ascii_isspace(text[word_end - 1]))
            word_end--;
        if (word_end < strlen("pragma") || memcmp(text + word_end - 6, "pragma", 6) != 0)
            return true;
    }
    return false;
}

void history_replay(MacroTable *table)
{
    Replay replay = {.table = table, .record = table->preprocessing};
    File *main_file = table->files.at[0];
    main_file->inclusion_count++;
    replay_command_line(&replay);
    table->main_visit = visit_file(&replay, main_file, NULL, NO_DIRECTIVE);
    if (next_event(&replay))
        table->fault = "the directives of the unit cannot be followed";
    for (int i = 0; i < table->files.count; i++)
        if (!table->files.at[i]->source->is_system && hides_pop_macro(table->files.at[i]))
            table->fault = "_Pragma may restore a macro";
}

const Visit *history_visit(const File *file, size_t offset)
{
    int branch = view_branch_at(&file->view, offset);
    const Visit *found = NULL;
    for (int i = 0; i < file->visits.count; i++) {
        if (activity_of(file->visits.at[i], branch) == INACTIVE)
            continue;
        if (found)
            return NULL;
        found = file->visits.at[i];
    }
    return found;
}

bool branch_was_skipped(const Visit *visit, int directive)
{
    const File *file = visit->file;
    return file->view.directives.at[directive].next != NO_DIRECTIVE &&
           visit->activity[directive] != ACTIVE &&
           (visit->activity[directive] == INACTIVE || file->notes[directive].times_skipped > 0);
}

Meaning history_meaning(const Macro *macro, int time)
{
    int low = 0, high = macro->history.count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (macro->history.at[middle].time < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? macro->history.at[low - 1] : (Meaning){0};
}

int history_time(const Visit *visit, size_t offset)
{
    return visit->times[view_directive_from(&visit->file->view, offset)];
}

bool history_touches(const Macro *macro, int from, int to)
{
    for (int i = macro->touches.count - 1; i >= 0 && macro->touches.at[i] >= from; i--)
        if (macro->touches.at[i] < to)
            return true;
    return false;
}
