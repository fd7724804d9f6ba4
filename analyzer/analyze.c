/* buslens analyze */
#include "analyzer/output.h"
#include "analyzer/report/report.h"

int run_analyze(const Options *options)
{
    Output output;
    int status = EXIT_SUCCESS;
    if (!output_open(&output, options->output, options->arguments))
        return EXIT_TROUBLE;
    for (char **path = options->arguments; *path; path++) {
        g_autoptr(Analysis) analysis = analysis_run(options, *path, NULL);
        if (options->format == FORMAT_JSON)
            json_analysis(output.text, analysis);
        else if (analysis->census.bytes > 0)
            text_analysis(output.text, analysis, output.colour);
        output_flush(&output);
        recording_complain(&analysis->recording, false);
        if (analysis->recording.error)
            status = EXIT_TROUBLE;
        else if (analysis_worst(analysis) >= options->fail_on)
            status = MAX(status, EXIT_FINDINGS);
    }
    return output_close(&output, true) ? status : EXIT_TROUBLE;
}
