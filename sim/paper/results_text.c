#include "sim/base/terminal.h"
#include "sim/paper/claims.h"
#include "sim/paper/results.h"
#include "sim/paper/tables.h"

static void print_claim(const Study *study, const Claim *claim, FILE *file)
{
    Finding finding = claim->judge(study, LAW_PAPER), square = claim->judge(study, LAW_SQUARE);
    fprintf(file, "%s%-13s%s  %s\n%15s%s\n", terminal_style(file, finding.holds ? STYLE_GOOD : STYLE_BAD),
            finding.holds ? "holds" : "does not hold", terminal_style(file, STYLE_PLAIN), claim->text, "",
            finding.measured);
    if (square.holds != finding.holds)
        fprintf(file, "%15sOn %s it %s: %s\n", "", study->laws[LAW_SQUARE].machine,
                square.holds ? "holds" : "does not hold", square.measured);
}

void results_print(const Study *study, FILE *file)
{
    Medium terminal = {file, false};
    for (int law = 0; law < LAWS; law++) {
        fprintf(file, "Energy on %s, as a share of Max. Late and failed frames are under DVS.\n\n",
                study->laws[law].machine);
        table_of_energy(terminal, study, law);
        fputc('\n', file);
    }
    table_of_ranking(terminal, study, GROUP_COMMON);
    fputc('\n', file);
    table_of_ranking(terminal, study, GROUP_EVERYTHING);
    fprintf(file, "\nThe paper's claims, on %s.\n\n", study->laws[LAW_PAPER].machine);
    for (const Claim *claim = claims; claim->key; claim++)
        print_claim(study, claim, file);
}
