/** Has the student's HuffmanEncode compress. Arguments: the text, the .hzip file. */
public class HuffgradeEncode {
    public static void main(String[] args) throws Exception {
        HuffmanEncode encoder = new HuffmanEncode(args[0]);
        encoder.encodeByteStream();
        encoder.writeToFile(args[1]);
    }
}
