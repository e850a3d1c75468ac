"""What people look at: pictures, pages, and the folders that hold them."""
