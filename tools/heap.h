/* Spares the command most of its page faults. */
#ifndef TOOLS_HEAP_H
#define TOOLS_HEAP_H

/* Call it at the start of main. */
void settle_heap(void);

#endif
