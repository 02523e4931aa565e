#include "sensorvet/matvec.h"

void sv_matvec(const sv_half *matrix, size_t rows, size_t columns, const sv_half *vector,
               int32_t *product) {
    for (size_t row = 0; row < rows; row++) {
        uint32_t sum = 0;
        for (size_t column = 0; column < columns; column++) {
            sum += (uint32_t)(*matrix++ * vector[column]);
        }
        product[row] = (int32_t)sum;
    }
}
