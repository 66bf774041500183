/** Has the student's HuffmanDecode decompress. Arguments: the .hzip file, the output file. */
public class HuffgradeDecode {
    public static void main(String[] args) throws Exception {
        new HuffmanDecode(args[0]).readFromFile(args[1]);
    }
}
