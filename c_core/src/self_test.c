#include "bytes.h"
#include "sensorvet/crc32.h"
#include "sensorvet/runner.h"

/* Generated from schema/table.toml: test known_answer */
/* clang-format off */
/* A known answer for each block of one run. */
#define SV_TABLE_TEST_TAG SV_TAG('t', 'e', 's', 't')

/* A known answer begins with this. The words of its block follow. */
typedef struct SV_MAY_ALIAS {
    uint32_t count; /* words in the block */
    uint32_t crc;   /* the CRC-32 of the block's output */
} sv_table_known_answer;
/* clang-format on */
/* End of generated text. */

#define ANSWER_HEADER_WORDS (sizeof(sv_table_known_answer) / SV_WORD_SIZE)

/* The work memory holds the detector's state, and then one block's output. */
sv_status sv_self_test(const sv_runner *runner, const sv_table *table, void *work, size_t size) {
    const size_t work_words = size / SV_WORD_SIZE;
    size_t state_size = work_words * SV_WORD_SIZE;
    sv_status status = runner->start(table, work, &state_size);

    const sv_section section = sv_table_section(table, SV_TABLE_TEST_TAG);
    const int32_t *next = (const int32_t *)section.data;
    size_t words_left = (size_t)(section.size / SV_WORD_SIZE);
    while (status == SV_OK && words_left > 0) {
        const sv_table_known_answer *answer = (const sv_table_known_answer *)next;
        if (words_left < ANSWER_HEADER_WORDS || answer->count > words_left - ANSWER_HEADER_WORDS) {
            return SV_ERR_MALFORMED;
        }
        const int32_t *block = next + ANSWER_HEADER_WORDS;
        const size_t count = (size_t)answer->count;
        const size_t state_words = sv_words_holding(state_size);
        sv_output output = {(int32_t *)work + state_words, work_words - state_words, 0};
        status = runner->run(work, block, count, &output);
        if (status == SV_OK && sv_crc32(output.words, output.count * SV_WORD_SIZE) != answer->crc) {
            return SV_ERR_KNOWN_ANSWER;
        }
        next = block + count;
        words_left -= ANSWER_HEADER_WORDS + count;
    }
    return status;
}
