#include "heap.h"
#include "help.h"
#include "output.h"
#include "threads.h"

#include <string.h>

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static ExitStatus run_command(const Command *command, int count, char *const *words) {
    const Arguments arguments = read_arguments(command, commands, count, words);
    if (arguments.wants_help) {
        print_command_help(stdout, command);
        return EXIT_DONE;
    }
    open_output(value_of(&arguments, OPTION_OUTPUT));
    return command->run(&arguments);
}

static ExitStatus run(int count, char *const *words) {
    if (count == 0) {
        print_overview(stderr);
        return EXIT_REFUSED;
    }
    if (strcmp(words[0], "--version") == 0)
        puts("bilin " BILIN_VERSION);
    else if (!asks_for_help(words[0]))
        return run_command(find_command(words[0]), count - 1, words + 1);
    else if (count > 1)
        print_command_help(stdout, find_command(words[1]));
    else
        print_overview(stdout);
    return EXIT_DONE;
}

int main(int argc, char **argv) {
    settle_heap();
    settle_threads();
    const ExitStatus status = run(argc - 1, argv + 1);
    close_output();
    leave(status);
}
