/* Names the kinds of file that cannot be read, and says how to get a table out of each. */
#include "formats.h"

#include <string.h>

#define AS_CSV "save the table as CSV in UTF-8"
#define FROM_SHEET "save the sheet as CSV in UTF-8"
#define FROM_MATLAB "export the table with writetable, writematrix or csvwrite, as CSV"
#define FROM_HDF5 "export the data set as CSV or .npy, such as with h5py and numpy.save"
#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static int ends_with(table_span text, const char *end)
{
    const size_t length = strlen(end);
    return text.length >= length &&
           table_same_span((table_span){text.text + text.length - length, length},
                           (table_span){end, length});
}

/* A zip archive gives the name of its first member at byte 30, and that name's length at 26. */
static int is_npz(const unsigned char *bytes, size_t size)
{
    if (size < 30 || memcmp(bytes, "PK\3\4", 4) != 0) return 0;
    const size_t length = bytes[26] + 256u * bytes[27];
    return length <= size - 30 && ends_with((table_span){(const char *)bytes + 30, length}, ".npy");
}

int table_check_start(const unsigned char *bytes, size_t size, const char *name, message *error)
{
    static const struct {
        const char *magic;
        size_t length;
        const char *what, *remedy;
    } formats[] = {
        {MAGIC("PK\3\4"), "a workbook (.xlsx, .ods) or a zip archive", FROM_SHEET},
        {MAGIC("\xd0\xcf\x11\xe0"), "an Excel workbook", FROM_SHEET},
        {MAGIC("MATLAB 5.0 MAT"), "a MATLAB .mat file", FROM_MATLAB},
        {MAGIC("MATLAB 7.3 MAT"), "a MATLAB .mat file", FROM_MATLAB},
        {MAGIC("Octave-1-"), "a binary Octave file", "export it with save -text or csvwrite"},
        {MAGIC("\x89HDF"), "an HDF5 file", FROM_HDF5},
        {MAGIC("CDF\1"), "a NetCDF file", AS_CSV},
        {MAGIC("CDF\2"), "a NetCDF file", AS_CSV},
        {MAGIC("PAR1\x15"), "a Parquet file", AS_CSV},
        {MAGIC("TDSm"), "a LabVIEW TDMS file", "export it as .lvm or CSV"},
        {MAGIC("\x1f\x8b\x08"), "compressed with gzip", "unpack it, or " AS_CSV},
        {MAGIC("\xff\xfe\0\0"), "in UTF-32", AS_CSV},
        {MAGIC("\0\0\xfe\xff"), "in UTF-32", AS_CSV}};
    if (is_npz(bytes, size))
        return say(error,
                   "%s is a NumPy .npz archive; export one array with numpy.save, as "
                   ".npy, or with numpy.savetxt, as CSV",
                   name);
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (size >= formats[i].length && memcmp(bytes, formats[i].magic, formats[i].length) == 0)
            return say(error, "%s is %s; %s", name, formats[i].what, formats[i].remedy);
    /* The oldest .mat files have no signature, but start with a small 32-bit number. */
    if (size >= 4 && ends_with((table_span){name, strlen(name)}, ".mat") && !bytes[2] && !bytes[3])
        return say(error, "%s is a MATLAB .mat file; %s", name, FROM_MATLAB);
    return size < 4 || memcmp(bytes, "\0\0\0\0", 4) != 0 ||
           say(error, "%s is a binary file; %s", name, AS_CSV);
}
