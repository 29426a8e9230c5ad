import java.io.FileInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Reads each archive front to back, which checks every size and CRC, and prints its entries. */
class ReadZipStream {
  public static void main(String[] files) throws Exception {
    for (String file : files) {
      try (ZipInputStream zip = new ZipInputStream(new FileInputStream(file))) {
        for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
          System.out.println(entry.getName() + " " + zip.readAllBytes().length);
        }
      }
    }
  }
}
